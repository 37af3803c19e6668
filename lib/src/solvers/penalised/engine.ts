import type { Budget, Iterates } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import { largestIndices } from "../../numeric/select.js";
import type { Terms } from "../../penalties/terms.js";

/** Descends on loss(x) + terms(x, λ) from its last point. This is all that continuation, the search and paths know. */
export abstract class Engine {
  readonly x: Vector;
  /** Minus the gradient of the loss: for least squares, Aᵀ(b − Ax). */
  readonly correlations: Vector;
  /** Whether `correlations` belongs to the current point. */
  correlated = false;
  /** Times what `levelAt` returns, the least move along each coordinate that pays. */
  readonly thresholds: Vector;
  /** Multiply-adds so far, roughly. */
  work = 0;
  abstract readonly loss: SmoothLoss;
  /** About the multiply-adds of one product with A. */
  abstract readonly productWork: number;
  /** Whether the dearer starts and moves of the search are worth their time. */
  abstract readonly searchesWidely: boolean;
  /** The steps without any gain after which a solve has stalled. */
  readonly patience: number = 300;
  private current: Terms;
  private measured: [lambda: number, step: number] | undefined;

  /** @param squares The loss's curvature along each coordinate, or a guess at it; 0 keeps an entry at zero. */
  constructor(
    terms: Terms,
    readonly squares: Vector,
    readonly nonNegative: boolean,
  ) {
    this.current = terms;
    [this.x, this.correlations, this.thresholds] = [0, 1, 2].map(() => new Float64Array(squares.length));
  }

  /** Steps towards a point that no coordinate can improve. The residual is a step over its threshold. */
  abstract minimize(lambda: number, tolerance: number): Iterates;

  /** Where λ pulls little or not at all, steps are measured against this, over the root of `squares`. */
  abstract noiseFloor(): number;

  /** At the current point. */
  protected abstract lossValue(): number;

  protected abstract computeCorrelations(): void;

  /** Whether the loss is finite at `x`. */
  admits(_x: Vector): boolean {
    return true;
  }

  /** From a solution at `first`, goes part of the way to `lambda` faster than stages would, and returns the λ it reached. */
  shortcut(first: number, _lambda: number, _budget: Budget): number {
    return first;
  }

  get terms(): Terms {
    return this.current;
  }

  set terms(terms: Terms) {
    if (terms !== this.current) [this.current, this.measured] = [terms, undefined];
  }

  setCost(j: number, cost: number): void {
    this.terms.costs[j] = cost;
    if (this.measured) this.measure(j, ...this.measured);
  }

  private measure(j: number, lambda: number, step: number): void {
    const squares = this.squares[j];
    this.thresholds[j] = squares > 0 ? this.terms.threshold(j, lambda, step / squares) : Infinity;
  }

  /** Readies `thresholds` for steps of `step`/squares. Those of ℓp share one factor, which is returned, so they are kept. */
  levelAt(lambda: number, step = 1): number {
    const { thresholds, squares, measured } = this;
    const { p, costs, scales } = this.terms;
    const [atLambda, atStep] = p ? [1, 1] : [lambda, step];
    if (measured?.[0] !== atLambda || measured[1] !== atStep) {
      for (let j = 0; j < costs.length; j++) {
        // An operator's columns are mostly alike.
        if (j > 0 && !scales && costs[j] === costs[j - 1] && squares[j] === squares[j - 1])
          thresholds[j] = thresholds[j - 1];
        else this.measure(j, atLambda, atStep);
      }
      this.measured = [atLambda, atStep];
    }
    return p ? (lambda * step) ** (1 / (2 - p)) : 1;
  }

  moveTo(x: Vector): void {
    if (x !== this.x || this.nonNegative)
      for (let j = 0; j < x.length; j++)
        this.x[j] = this.squares[j] === 0 || (this.nonNegative && x[j] < 0) ? 0 : x[j];
    this.correlated = false;
  }

  objective(lambda: number): number {
    return this.lossValue() + this.terms.total(this.x, lambda);
  }

  protected correlate(): void {
    if (this.correlated) return;
    this.correlated = true;
    this.computeCorrelations();
    this.work += this.productWork;
  }

  /** The correlations at the current point, exact at least for the entries that are nonzero or near to entering at this λ. */
  correlationsAt(_lambda: number): Vector {
    this.correlate();
    return this.correlations;
  }

  /** How far a penalised zero entry would move if it were free; 0 for another. */
  private urge(j: number): number {
    if (this.x[j] !== 0 || this.squares[j] === 0 || this.terms.costs[j] === 0) return 0;
    const pull = this.correlations[j];
    return (this.nonNegative ? Math.max(pull, 0) : Math.abs(pull)) / this.squares[j];
  }

  /** The penalised zero entries that are nearest to coming in, the nearest first. */
  mostEager(count: number, lambda: number): Int32Array {
    this.correlate();
    this.levelAt(lambda);
    return largestIndices(
      this.thresholds.map((threshold, j) => this.urge(j) / threshold),
      count,
    );
  }

  /** The factor on `lambda` that lowers the thresholds by `factor`, judged on the first penalised entry. */
  lambdaFactor(lambda: number, factor: number): number {
    const { terms, squares } = this;
    if (terms.p) return factor ** (2 - terms.p);
    const j = squares.findIndex((value, k) => value > 0 && terms.costs[k] > 0);
    if (j < 0 || lambda === 0) return factor;
    return terms.lambdaAt(j, factor * terms.threshold(j, lambda, 1 / squares[j]), 1 / squares[j]) / lambda;
  }

  /** The λ below which a zero entry comes in. */
  enteringLambda(): number {
    this.correlate();
    let lambda = 0;
    for (let j = 0; j < this.x.length; j++) {
      const [urge, step] = [this.urge(j), 1 / this.squares[j]];
      if (urge > 0 && urge > this.terms.threshold(j, lambda, step))
        lambda = this.terms.lambdaAt(j, urge, step);
    }
    return lambda;
  }
}
