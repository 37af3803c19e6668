import type { Iterates } from "../../core/driver.js";
import { NumericalError } from "../../core/errors.js";
import { times } from "../../linalg/operator.js";
import { combine, distance, dot, maxAbs, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import { AcceleratedGradient, type Track } from "./accelerated-gradient.js";
import { LeastSquaresEngine } from "./least-squares.js";

/** Columns tried before zero is taken for the answer, at one product each. */
const ESCAPE_CANDIDATES = 16;

/** Accelerated gradient for an operator. Residuals are affine in x, so a step takes one product each way. */
export class OperatorGradient extends LeastSquaresEngine implements Track {
  /** Each move would take whole products, and an operator is seldom small. */
  readonly searchesWidely = false;
  protected readonly nextResidual = zerosLike(this.residual);
  private readonly previousResidual = zerosLike(this.residual);
  private readonly leadResidual = zerosLike(this.residual);
  /** Made on first use, since it holds two more copies of x. */
  private descent: AcceleratedGradient | undefined;

  lead(momentum: number): boolean {
    combine(1 + momentum, this.residual, -momentum, this.previousResidual, this.leadResidual);
    this.design.applyTransposed(this.leadResidual, this.correlations);
    return true;
  }

  evaluate(next: Vector): [number, number] {
    const { design, nextResidual } = this;
    design.apply(next, nextResidual);
    combine(1, design.target, -1, nextResidual, nextResidual);
    this.work += 2 * design.productWork;
    const excess = distance(nextResidual, this.leadResidual) ** 2 / 2;
    if (Number.isNaN(excess)) throw new NumericalError("A", "a product gave NaN");
    return [dot(nextResidual, nextResidual) / 2, excess];
  }

  accept(): void {
    this.previousResidual.set(this.residual);
    this.residual.set(this.nextResidual);
  }

  /** The step is too short to leave zero where an exact move along one coordinate would pay. */
  private escapeZero(lambda: number): boolean {
    const unit = zerosLike(this.x);
    for (const j of this.mostEager(ESCAPE_CANDIDATES, lambda)) {
      unit[j] = 1;
      const squares = norm(times(this.design, unit)) ** 2;
      unit[j] = this.terms.prox(j, this.correlations[j] / squares, lambda, 1 / squares);
      if (unit[j] === 0) continue;
      this.moveTo(unit);
      return true;
    }
    return false;
  }

  *minimize(lambda: number, tolerance: number): Iterates {
    this.descent ??= new AcceleratedGradient(this, this);
    for (const iterate of this.descent.minimize(lambda, tolerance)) {
      const stuck = iterate.residual <= tolerance && this.terms.p !== 1 && maxAbs(this.x) === 0;
      if (stuck && this.escapeZero(lambda)) break;
      yield iterate;
    }
    yield* this.descent.minimize(lambda, tolerance);
  }
}
