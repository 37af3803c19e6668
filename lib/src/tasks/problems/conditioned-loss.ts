import type { Certificate } from "../../core/certificate.js";
import { ChangeOfVariables } from "../../linalg/conditioning/change-of-variables.js";
import { pin } from "../../linalg/pinned/dense.js";
import { type Vector, zerosLike } from "../../linalg/vector.js";
import { DecoupledLoss } from "../../losses/decoupled.js";
import type { LinearModel } from "../../losses/linear-model.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import type { Terms } from "../../penalties/terms.js";
import { type Posed, stationarity } from "../../solvers/penalised/posed.js";
import { SmoothGradient } from "../../solvers/penalised/smooth-gradient.js";
import { bestForm } from "./best-form.js";

/** A smooth loss behind its door. */
export class ConditionedLoss implements Posed {
  readonly engine: SmoothGradient;
  private readonly door: ChangeOfVariables | DecoupledLoss;

  /**
   * @param model The loss's data, where they are known. They make the door exact.
   * @param start A point at which the loss is finite.
   */
  constructor(loss: SmoothLoss, model: LinearModel | undefined, terms: Terms, start: Vector) {
    const free = [...terms.costs.keys()].filter((j) => terms.costs[j] === 0);
    const origin = loss.value(zerosLike(start)) < Infinity ? zerosLike(start) : start;
    if (model) {
      this.door = new ChangeOfVariables(bestForm(model.A, free.length > 0), { columns: free });
      this.engine = new SmoothGradient(model.on(pin(this.door.matrix)), terms, this.enter(origin));
    } else {
      const door = new DecoupledLoss(loss, free, origin);
      this.door = door;
      this.engine = new SmoothGradient(door, terms, door.enter(origin), (z) => door.rounding(z));
    }
  }

  enter(x: Vector): Vector {
    return this.door.enter(x);
  }

  restore(z: Vector): Vector {
    return this.door.restore(z);
  }

  answer(): Vector {
    return this.restore(this.engine.x.slice());
  }

  lossAt(x: Vector): number {
    return this.engine.loss.value(this.enter(x));
  }

  certify(x: Vector, lambda: number): Certificate {
    const { engine } = this;
    const [z, gradient] = [this.enter(x), zerosLike(x)];
    engine.loss.gradient(z, gradient);
    const pulls = gradient.map((entry) => -entry);
    // The solver aims a hundred times lower than a certificate can ask of a loss whose rounding is unknown.
    const floor = 100 * engine.noiseFloor();
    return stationarity(engine, z, pulls, { lambda, floor });
  }
}
