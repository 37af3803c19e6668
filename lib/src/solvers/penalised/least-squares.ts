import type { Budget, Iterates } from "../../core/driver.js";
import type { Design } from "../../linalg/pinned/design.js";
import { combine, dot, norm, type Vector } from "../../linalg/vector.js";
import { proxLpThreshold } from "../../prox/prox-lp.js";

/** A λ at which only the unpenalised entries are nonzero. */
export const PROHIBITIVE = 1e150;

/** min ½‖Ax − b‖² + λ·Σcⱼ|xⱼ|ᵖ, from the last point. */
export abstract class PenalisedSolver {
  readonly x: Vector;
  /** b − Ax */
  readonly residual: Vector;
  /** Multiply-adds so far, roughly. */
  work = 0;
  p = 1;
  protected readonly costs: Vector;
  /** Aᵀ·residual */
  protected readonly correlations: Vector;
  /** Whether `correlations` belongs to the current point. */
  protected correlated = false;
  /** At λ = 1, the least move along each coordinate that pays. */
  protected readonly thresholds: Vector;
  private readonly targetNorm: number;

  constructor(
    readonly design: Design,
    readonly nonNegative: boolean,
  ) {
    [this.x, this.costs, this.correlations, this.thresholds] = [0, 1, 2, 3].map(
      () => new Float64Array(design.columns),
    );
    this.residual = design.target.slice();
    this.targetNorm = norm(design.target);
  }

  /** Steps towards a point that no coordinate can improve. The residual is relative to λ's own pull. */
  abstract minimize(lambda: number, tolerance: number): Iterates;

  /** From a solution at `first`, goes part of the way to `lambda` faster than stages would, and returns the λ it reached. */
  shortcut(first: number, _lambda: number, _budget: Budget): number {
    return first;
  }

  setCost(j: number, cost: number): void {
    const squares = this.design.squares[j];
    this.costs[j] = cost;
    this.thresholds[j] = squares > 0 ? proxLpThreshold(this.p, cost / squares) : Infinity;
  }

  setPenalty(p: number, costs: Vector): void {
    this.p = p;
    this.costs.set(costs);
    const { thresholds } = this;
    const { squares } = this.design;
    for (let j = 0; j < costs.length; j++) {
      // An operator's columns are mostly alike.
      if (j > 0 && costs[j] === costs[j - 1] && squares[j] === squares[j - 1])
        thresholds[j] = thresholds[j - 1];
      else this.setCost(j, costs[j]);
    }
  }

  moveTo(x: Vector): void {
    const { design } = this;
    for (let j = 0; j < x.length; j++)
      this.x[j] = design.squares[j] === 0 || (this.nonNegative && x[j] < 0) ? 0 : x[j];
    this.correlated = false;
    design.apply(this.x, this.residual);
    combine(1, design.target, -1, this.residual, this.residual);
  }

  /** Σcⱼ|xⱼ|ᵖ */
  penalty(): number {
    const { x, costs, p } = this;
    let total = 0;
    for (let j = 0; j < x.length; j++)
      if (x[j] !== 0)
        total +=
          costs[j] * (p === 1 ? Math.abs(x[j]) : p === 0.5 ? Math.sqrt(Math.abs(x[j])) : Math.abs(x[j]) ** p);
    return total;
  }

  objective(lambda: number): number {
    return dot(this.residual, this.residual) / 2 + lambda * this.penalty();
  }

  protected correlate(): void {
    if (this.correlated) return;
    this.correlated = true;
    this.design.applyTransposed(this.residual, this.correlations);
    this.work += this.design.productWork;
  }

  /** For a penalised zero entry, its move's size over its threshold at λ = 1; 0 for another. */
  private eagernessOf(j: number): number {
    const scale = this.design.squares[j] * this.thresholds[j];
    if (this.x[j] !== 0 || !(scale > 0)) return 0;
    const pull = this.correlations[j];
    return (this.nonNegative ? Math.max(pull, 0) : Math.abs(pull)) / scale;
  }

  eagerness(): Vector {
    this.correlate();
    const scores = new Float64Array(this.x.length);
    for (let j = 0; j < scores.length; j++) scores[j] = this.eagernessOf(j);
    return scores;
  }

  /** The λ below which a zero entry comes in. */
  enteringLambda(): number {
    this.correlate();
    let largest = 0;
    for (let j = 0; j < this.x.length; j++) largest = Math.max(largest, this.eagernessOf(j));
    return largest ** (2 - this.p);
  }

  /** Where λ pulls little or not at all, changes of the fit are measured against this. */
  protected noiseFloor(): number {
    return 1e-4 * norm(this.residual) + 1e-7 * this.targetNorm || 1;
  }
}
