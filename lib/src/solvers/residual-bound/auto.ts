import { Budget, drive } from "../../core/driver.js";
import type { Fit, FitOptions } from "../../core/fit.js";
import { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { toDense } from "../../linalg/input.js";
import { times } from "../../linalg/operator.js";
import { lpSum, maxAbs, norm, relativeChange, supportOf, type Vector } from "../../linalg/vector.js";
import { type FinishingOptions, finishIterate } from "../shared/finishing.js";
import { tangentWeights } from "../shared/reweighting.js";
import type { WeightedL1 } from "./active-set.js";
import { smoothedIrls } from "./smoothed-irls.js";

/** Steps on the way need no exact solve; each is feasible regardless. */
const LOOSE = 1e-3;
/** Relative to the largest entry: small enough that zero entries come back only for a large gain. */
const FINAL_SMOOTHING = 1e-12;
const MAX_DESCENT_STEPS = 200;
/** A support above this share of the rows suggests that a much sparser point was missed. */
const CROWDED = 0.7;
/** Multiply-adds in one step of reweighted least squares, past which it is not tried. */
const IRLS_WORK = 1e9;
/** Reweighted least squares fits b exactly, so it is a guide only when ε is at most this share of ‖b‖. */
const NEARLY_EXACT = 0.003;

/** The default for min Σ|x|ᵖ subject to ‖Ax − b‖ ≤ ε: reweighted ℓ1 from the ℓ1 vertex, keeping the best point met. */
class SparsestFit {
  best: Vector;
  private readonly weights: Vector;

  constructor(
    private readonly solver: WeightedL1,
    private readonly p: number,
    private readonly budget: Budget,
  ) {
    this.best = solver.solution();
    this.weights = new Float64Array(this.best.length);
  }

  private solve(): void {
    if (this.budget.remains()) drive(this.solver.minimize(this.weights), LOOSE, this.budget);
  }

  private keepIfBetter(): void {
    const x = this.solver.solution();
    if (lpSum(x, this.p) < lpSum(this.best, this.p)) this.best = x;
  }

  /**
   * Shrinks the smoothing slowly, under a penalty steeper than the true one. Entries are measured by what they add
   * to A·x, so the columns' scales do not matter.
   */
  anneal(): void {
    const { solver, weights } = this;
    const { x } = solver;
    const { norms } = solver.A;
    const exponent = Math.max(-0.5, 3 * this.p - 2);
    const longest = maxAbs(norms);
    const relativeNorms = norms.map((length) => length / longest);
    const contribution = x.map((entry, j) => entry * norms[j]);
    const typical = lpSum(contribution, 1) / supportOf(contribution).length;
    for (let share = 3; share > 1e-4 && this.budget.remains(); share *= share > 0.1 ? 0.9 : 0.4) {
      let smallest = Infinity;
      for (let j = 0; j < norms.length; j++) {
        contribution[j] = x[j] * norms[j];
        if (x[j] !== 0) smallest = Math.min(smallest, Math.abs(contribution[j]));
      }
      if (share * typical < 0.1 * smallest) break;
      tangentWeights(contribution, exponent, share * typical, weights);
      for (let j = 0; j < norms.length; j++) weights[j] *= relativeNorms[j];
      this.solve();
    }
    this.keepIfBetter();
  }

  /** Majorise-minimise on the true objective, from the vertex nearest in weight to `start`. */
  descend(start: Vector, tolerance: number): void {
    const previous = start.slice();
    for (let step = 0; step < MAX_DESCENT_STEPS && maxAbs(previous) > 0 && this.budget.remains(); step++) {
      tangentWeights(previous, this.p, FINAL_SMOOTHING * maxAbs(previous), this.weights);
      this.solve();
      if (relativeChange(this.solver.x, previous) <= tolerance) break;
      previous.set(this.solver.x);
    }
    this.keepIfBetter();
  }

  /** Whether the best point looks like an arbitrary vertex, and reweighted least squares could do better. */
  looksArbitrary(): boolean {
    const { A, b, epsilon } = this.solver;
    const count = supportOf(this.best).length;
    if (epsilon > NEARLY_EXACT * norm(b) || A.rows ** 2 * A.columns > 2 * IRLS_WORK || count === A.columns)
      return false;
    // With dependent rows a full vertex is smaller than their count, but it still spans the range of A.
    return count > CROWDED * A.rows || this.solver.spans(times(A.operator, new Random().normals(A.columns)));
  }

  followLeastSquares(): void {
    const { A, b } = this.solver;
    const dense = toDense(A.matrix);
    const unit = DenseMatrix.from(A.rows, A.columns, (i, j) => dense.get(i, j) * A.inverseNorms[j]);
    const bNorm = norm(b);
    const iterates = smoothedIrls(
      unit,
      b.map((entry) => entry / bNorm),
      { p: 0, shrink: 0.8, settled: 0.3 },
    );
    const x = new Float64Array(A.columns);
    function* unscaled() {
      for (const iterate of iterates) {
        for (let j = 0; j < x.length; j++) x[j] = iterate.x[j] * A.inverseNorms[j] * bNorm;
        yield { x, residual: iterate.residual };
      }
    }
    drive(unscaled(), 1e-2, this.budget, 200);
    this.descend(x, LOOSE);
  }
}

/** The point is a feasible vertex, never worse than the ℓ1 solution, unless the budget ends before one is found. */
export function sparsestFit(solver: WeightedL1, { p, tolerance, start }: FitOptions, budget: Budget): Fit {
  const { status } = drive(solver.minimize(), p === 1 ? (tolerance ?? 1e-9) : 1e-9, budget);
  if (p === 1 || status !== "converged") return { x: solver.solution(), finished: status === "converged" };
  const fit = new SparsestFit(solver, p, budget);
  fit.anneal();
  if (start) fit.descend(start, LOOSE);
  if (budget.remains() && fit.looksArbitrary()) fit.followLeastSquares();
  fit.descend(fit.best, tolerance ?? 1e-8);
  return { x: fit.best, finished: budget.interruption === undefined };
}

/** The finishing step under a residual bound. It ends at a vertex. */
export function restoreFeasibility(solver: WeightedL1, x: Vector, options: FinishingOptions): Vector {
  const solve = (weights: Vector): Vector => {
    drive(solver.minimize(weights), 1e-9, new Budget());
    return solver.solution();
  };
  return finishIterate(solve, x, options) ?? x;
}
