/** The least-squares half of a half-quadratic splitting: Das Gupta and Kumar (13), for any number of terms. */
import { type ConjugateGradientOptions, conjugateGradient } from "../../../linalg/iterative.js";
import { type LinearOperator, residualOf } from "../../../linalg/operator.js";
import { addScaled, type Vector } from "../../../linalg/vector.js";

/** ½·weight·‖operator·x − target‖². The weight and the target may change between steps. */
export interface Square {
  readonly operator: LinearOperator;
  weight: number;
  target: Vector;
}

export class CoupledSquares {
  private readonly images: Vector[];
  private readonly back: Vector;
  private readonly slope: Vector;

  constructor(private readonly squares: readonly Square[]) {
    this.images = squares.map(({ operator }) => new Float64Array(operator.rows));
    [this.back, this.slope] = [0, 1].map(() => new Float64Array(squares[0].operator.columns));
  }

  /** The sum's gradient at x, in a vector that the next call reuses. */
  gradient(x: Vector): Vector {
    for (const [k, { operator, target }] of this.squares.entries())
      residualOf(operator, x, target, this.images[k]);
    this.pullBack(this.slope);
    return this.slope;
  }

  /** Moves x towards the minimum. The solve is for a correction, so its error shrinks as a run settles. */
  improve(x: Vector, options: ConjugateGradientOptions): void {
    const hessian = (v: Vector, out: Vector): void => {
      for (const [k, { operator }] of this.squares.entries()) operator.apply(v, this.images[k]);
      this.pullBack(out);
    };
    addScaled(-1, conjugateGradient(hessian, this.gradient(x), options).x, x);
  }

  private pullBack(out: Vector): void {
    out.fill(0);
    for (const [k, { operator, weight }] of this.squares.entries()) {
      operator.applyTransposed(this.images[k], this.back);
      addScaled(weight, this.back, out);
    }
  }
}
