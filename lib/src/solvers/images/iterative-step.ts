/** For any operator: the measurements are a split of their own, and the step is the half-quadratic one, by conjugate gradients. */
import type { LinearOperator } from "../../linalg/operator.js";
import { norm, sum, type Vector } from "../../linalg/vector.js";
import { ball } from "../../sets/ball.js";
import { CoupledSquares, type Square } from "../papers/das-gupta/coupled-squares.js";
import { curvaturesOf, type ImageStep } from "./image-step.js";
import { dividing, estimatedGains, type Preconditioner, ThroughMeasurements } from "./preconditioners.js";
import type { DiagonalForm } from "./prior.js";
import type { ImageProblem } from "./problem.js";
import { ProxSplit, type Split } from "./split.js";

/** The most measurements whose Gram matrix is factored. With its factor it then takes 256 MiB. */
const MOST_FACTORED = 4096;
/** The weight is changed only by more than this factor, since each change unsettles the iteration. */
const WORTH_CHANGING = 4;
/** Limits on the data's weight, in units. A larger one needs fewer iterations, and more conjugate gradients in each. */
const WEIGHT = { least: 0.1, usual: 5, whenSlow: 50, whenExact: 1e9 };
/** Each step starts from the last image, so a rough one is enough. */
const ROUGH = { tolerance: 0.2, maxIterations: 5 };

export class IterativeStep implements ImageStep {
  readonly split: Split;
  private readonly squares: CoupledSquares;
  private readonly basis: LinearOperator;
  private readonly gains: Vector;
  private readonly curvatures: Vector;
  /** The weight at which a typical direction that A measures pulls as hard as one of the prior's. */
  private readonly unit: number;
  private precondition: Preconditioner;
  private exact: ThroughMeasurements | undefined;

  constructor(
    private readonly problem: ImageProblem,
    form: DiagonalForm,
    others: readonly Square[],
  ) {
    const { A, b, epsilon } = problem;
    const measurements = ball(b, epsilon);
    this.basis = form.basis;
    this.gains = estimatedGains(A, form.basis);
    this.unit = Math.min(A.rows, A.columns) / sum(this.gains);
    this.split = new ProxSplit(A, WEIGHT.usual * this.unit, (input, z) => measurements.project(input, z));
    this.squares = new CoupledSquares([...others, this.split]);
    const curvatures = curvaturesOf(form, others);
    // A mean that nothing pulls at is taken for the slowest wave.
    const least = curvatures.reduce((smallest, each) => (each > 0 ? Math.min(smallest, each) : smallest), 1);
    this.curvatures = curvatures.map((curvature) => curvature || least);
    this.precondition = this.roughInverse();
  }

  solve(x: Vector): void {
    this.squares.improve(x, { ...ROUGH, precondition: this.precondition });
  }

  multiplier(): Vector {
    return this.split.multiplier();
  }

  /** The best weight is near the multiplier ν of ½‖Ax − b‖², which is infinite for ε = 0. Only an exact step bears a large one. */
  retune(slow: boolean): void {
    const { A, epsilon } = this.problem;
    const { split, unit } = this;
    const sharpens = slow && !this.exact && A.rows <= MOST_FACTORED;
    if (sharpens) this.exact = new ThroughMeasurements(A, dividing(this.basis, this.curvatures));
    const nu = norm(split.multiplier()) / epsilon || 0;
    const most = this.exact ? WEIGHT.whenExact : slow ? WEIGHT.whenSlow : WEIGHT.usual;
    let weight = Math.max(WEIGHT.least * unit, Math.min(nu / 2, most * unit));
    if (!sharpens && Math.max(weight / split.weight, split.weight / weight) < WORTH_CHANGING) return;
    while (this.exact?.setWeight(weight) === false) weight /= 2;
    split.reweigh(weight);
    this.precondition = this.exact?.apply ?? this.roughInverse();
  }

  private roughInverse(): Preconditioner {
    const { weight } = this.split;
    return dividing(
      this.basis,
      this.curvatures.map((curvature, k) => curvature + weight * this.gains[k]),
    );
  }
}
