/** Where AAᵀ is a multiple of a projector, the nearest image that meets the bound takes two products. So that is a split of its own. */
import { residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { combine, distance, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import { identity } from "../../transforms/algebra.js";
import type { Square } from "../papers/das-gupta/coupled-squares.js";
import { curvaturesOf, type ImageStep, pullOf, radiusInRange } from "./image-step.js";
import type { DiagonalForm } from "./prior.js";
import type { ImageProblem } from "./problem.js";
import { Split } from "./split.js";

/** The data's split pulls as hard as a middling direction of the prior does. A gradient's pull from 0 to 8, and a wavelet's 1. */
const WEIGHT = { gradient: 1.5, wavelet: 1 };

export class ProjectedStep implements ImageStep {
  readonly split: Split;
  private readonly squares: readonly Square[];
  private readonly curvatures: Vector;
  private readonly coordinates: Vector;
  /** The part of b in A's range. */
  private readonly reachable: Vector;
  private readonly radius: number;
  private readonly error: Vector;

  /** @param squaredGain The one nonzero eigenvalue of AAᵀ. */
  constructor(
    private readonly problem: ImageProblem,
    private readonly form: DiagonalForm,
    private readonly squaredGain: number,
    others: readonly Square[],
  ) {
    const { A, b } = problem;
    this.reachable = times(A, transposedTimes(A, b)).map((entry) => entry / squaredGain);
    this.radius = radiusInRange(problem, distance(this.reachable, b));
    this.error = zerosLike(b);
    const weight = problem.prior.ignoresMean ? WEIGHT.gradient : WEIGHT.wavelet;
    this.split = new Split(identity(A.columns), weight, (input, z) => this.project(input, z));
    this.squares = [...others, this.split];
    this.curvatures = curvaturesOf(form, this.squares);
    this.coordinates = zerosLike(this.curvatures);
  }

  solve(x: Vector): void {
    const { coordinates: c, curvatures } = this;
    pullOf(this.squares, x);
    this.form.basis.apply(x, c);
    for (let k = 0; k < c.length; k++) c[k] /= curvatures[k];
    this.form.basis.applyTransposed(c, x);
  }

  multiplier(): Vector {
    const { A, b } = this.problem;
    const y = times(A, this.split.multiplier()).map((entry) => entry / this.squaredGain);
    // Under a bound y lies along the whole residual, outside the range too.
    const nu = this.radius && norm(y) / this.radius;
    return y.map((entry, i) => entry + nu * (this.reachable[i] - b[i]));
  }

  private project(input: Vector, z: Vector): void {
    const { A } = this.problem;
    const away = norm(residualOf(A, input, this.reachable, this.error));
    A.applyTransposed(this.error, z);
    combine(1, input, away > this.radius ? (this.radius / away - 1) / this.squaredGain : 0, z, z);
  }
}
