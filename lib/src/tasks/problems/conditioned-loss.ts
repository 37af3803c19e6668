import type { Certificate } from "../../core/certificate.js";
import { ChangeOfVariables } from "../../linalg/conditioning/change-of-variables.js";
import { RoughCentring } from "../../linalg/conditioning/rough-centring.js";
import { isMatrix, type Matrix } from "../../linalg/input.js";
import { pin } from "../../linalg/pinned/dense.js";
import { WeightedColumns } from "../../linalg/pinned/weighted-columns.js";
import { scale, type Vector, zerosLike } from "../../linalg/vector.js";
import { DecoupledLoss } from "../../losses/decoupled.js";
import type { LinearModel } from "../../losses/linear-model.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import { convexAt } from "../../penalties/check.js";
import type { Terms } from "../../penalties/terms.js";
import { type Posed, stationarity } from "../../solvers/penalised/posed.js";
import { ProximalNewton } from "../../solvers/penalised/proximal-newton.js";
import { SmoothGradient } from "../../solvers/penalised/smooth-gradient.js";
import { bestForm } from "./best-form.js";

/** A smooth loss behind its door. */
export class ConditionedLoss implements Posed {
  readonly engine: ProximalNewton | SmoothGradient;
  private readonly door: ChangeOfVariables | RoughCentring | DecoupledLoss;

  /**
   * @param model The loss's data, where they are known. They make the door exact.
   * @param start A point at which the loss is finite.
   */
  constructor(loss: SmoothLoss, model: LinearModel | undefined, terms: Terms, start: Vector) {
    const free: number[] = [];
    for (let j = terms.costs.indexOf(0); j >= 0; j = terms.costs.indexOf(0, j + 1)) free.push(j);
    if (model) {
      const [A, { rows }] = [bestForm(model.A, free.length > 0), model];
      // Newton's steps read columns, and follow the penalty's tangents.
      if (rows && isMatrix(A) && (terms.p || !convexAt(terms.penalty, 1))) {
        const rough = RoughCentring.of(A, free);
        const door = rough ?? new ChangeOfVariables(A, { columns: free });
        this.door = door;
        this.engine = new ProximalNewton(
          WeightedColumns.of(door.matrix as Matrix, rough?.shifts),
          { ...model, rows },
          terms,
        );
      } else {
        this.door = new ChangeOfVariables(A, { columns: free });
        this.engine = new SmoothGradient(model.on(pin(this.door.matrix)), terms, zerosLike(start));
      }
    } else {
      const origin = loss.value(zerosLike(start)) < Infinity ? zerosLike(start) : start;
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
    const z = this.enter(x);
    // The solver aims a hundred times lower than a certificate can ask of a loss whose rounding is unknown.
    const floor = 100 * engine.noiseFloor();
    return stationarity(engine, z, this.pullsAt(z, lambda), { lambda, floor });
  }

  private pullsAt(z: Vector, lambda: number): Vector {
    const { engine } = this;
    if (engine instanceof ProximalNewton) {
      engine.moveTo(z);
      return engine.correlationsAt(lambda);
    }
    const gradient = zerosLike(z);
    engine.loss.gradient(z, gradient);
    scale(-1, gradient);
    return gradient;
  }
}
