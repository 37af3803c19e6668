import type { LinearOperator } from "../../linalg/operator.js";
import { addScaled, combine, scale, type Vector } from "../../linalg/vector.js";
import type { Square } from "../papers/das-gupta/coupled-squares.js";

/**
 * A term f(Mx), split off as f(z) + ½·weight·‖Mx − z + u‖². Without u this is the half-quadratic coupling.
 * The multiplier u closes the gap between Mx and z, so the weight need not grow without end.
 */
export abstract class Split implements Square {
  /** z − u, where the next image step pulls Mx. */
  abstract readonly target: Vector;
  abstract readonly z: Vector;

  constructor(
    readonly operator: LinearOperator,
    public weight: number,
  ) {}

  /** Moves z and u. @param ratio Of the next threshold to this one. The multipliers are in its units. */
  abstract advance(x: Vector, relaxation: number, ratio: number): void;

  /** out ← Mᵀ·target */
  pull(out: Vector): void {
    this.operator.applyTransposed(this.target, out);
  }

  /** weight·u, a subgradient of f at z. */
  multiplier(): Vector {
    const u = this.z.slice();
    addScaled(-1, this.target, u);
    scale(this.weight, u);
    return u;
  }

  /** Starts afresh from x. */
  moveTo(x: Vector): void {
    this.operator.apply(x, this.z);
    this.target.set(this.z);
  }

  /** Goes on from this z and multiplier. */
  resume(z: Vector, multiplier: Vector, unit: number): void {
    this.z.set(z);
    combine(1, z, -unit / this.weight, multiplier, this.target);
  }

  /** Changes the weight, and keeps the multiplier. */
  reweigh(weight: number): void {
    const { target, z } = this;
    for (let k = 0; k < z.length; k++) target[k] = z[k] - (this.weight / weight) * (z[k] - target[k]);
    this.weight = weight;
  }
}

export class ProxSplit extends Split {
  readonly target: Vector;
  readonly z: Vector;
  private readonly input: Vector;

  /** @param prox Writes the z with the least f(z) + ½·weight·‖z − input‖². */
  constructor(
    operator: LinearOperator,
    weight: number,
    private readonly prox: (input: Vector, z: Vector) => void,
  ) {
    super(operator, weight);
    [this.target, this.z, this.input] = [0, 1, 2].map(() => new Float64Array(operator.rows));
  }

  advance(x: Vector, relaxation: number, ratio: number): void {
    const { input, target, z } = this;
    this.operator.apply(x, input);
    for (let k = 0; k < input.length; k++)
      input[k] = relaxation * input[k] + (2 - relaxation) * z[k] - target[k];
    this.prox(input, z);
    for (let k = 0; k < input.length; k++) target[k] = z[k] - ratio * (input[k] - z[k]);
  }
}
