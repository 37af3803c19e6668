/** Where AAᵀ is a multiple of a projector, the nearest image that meets the bound takes two products. So that is a split of its own. */
import { residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { combine, distance, multiplyEntries, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import { identity } from "../../transforms/algebra.js";
import { curvaturesOf, type ImageStep, pullOf, radiusInRange } from "./image-step.js";
import type { DiagonalForm } from "./prior.js";
import type { ImageProblem } from "./problem.js";
import { ProxSplit, type Split } from "./split.js";

/** The data's split pulls as hard as a middling direction of the prior does. A gradient's pull from 0 to 8, and a wavelet's 1. */
const WEIGHT = { gradient: 1.5, wavelet: 1 };

export class ProjectedStep implements ImageStep {
  readonly split: Split;
  private readonly squares: readonly Split[];
  /** The reciprocal curvatures. */
  private readonly reaches: Vector;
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
    others: readonly Split[],
  ) {
    const { A, b } = problem;
    this.reachable = times(A, transposedTimes(A, b)).map((entry) => entry / squaredGain);
    this.radius = radiusInRange(problem, distance(this.reachable, b));
    this.error = zerosLike(b);
    const weight = problem.prior.ignoresMean ? WEIGHT.gradient : WEIGHT.wavelet;
    this.split = new ProxSplit(identity(A.columns), weight, (input, z) => this.project(input, z));
    this.squares = [...others, this.split];
    this.reaches = curvaturesOf(form, this.squares).map((curvature) => 1 / curvature);
    this.coordinates = zerosLike(this.reaches);
  }

  solve(x: Vector): void {
    const { coordinates: c, reaches } = this;
    pullOf(this.squares, x);
    this.form.basis.apply(x, c);
    multiplyEntries(reaches, c, c);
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
