import { Budget, drive } from "../../core/driver.js";
import type { Fit, FitOptions } from "../../core/fit.js";
import { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { toDense } from "../../linalg/input.js";
import { times } from "../../linalg/operator.js";
import { maxAbs, norm, supportOf, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { type FinishingOptions, finishIterate } from "../shared/finishing.js";
import { rescaled } from "../shared/rescaled.js";
import { anneal, majorise, SCHEDULES } from "../shared/reweighting.js";
import type { WeightedL1 } from "./active-set.js";
import { smoothedIrls } from "./smoothed-irls.js";

/** Steps on the way need no exact solve; each is feasible regardless. */
const LOOSE = 1e-3;
/** Solves are exact, so this can lie below entries that are tiny only because their columns are long. */
const FINAL_SMOOTHING = 1e-12;
/** A support above this share of the rows suggests that a much sparser point was missed. */
const CROWDED = 0.7;
/** Reweighted least squares fits b exactly, so it is a guide only when ε is at most this share of ‖b‖. */
const NEARLY_EXACT = 0.003;

/** The default for min terms(x) subject to ‖Ax − b‖ ≤ ε: reweighted ℓ1 from the ℓ1 vertex, keeping the best point met. */
class SparsestFit {
  best: Vector;

  constructor(
    private readonly solver: WeightedL1,
    private readonly terms: Terms,
    private readonly budget: Budget,
  ) {
    this.best = solver.solution();
  }

  private follow(stages: Iterable<Vector>): void {
    const { solver, terms, budget } = this;
    for (const weights of stages) {
      if (!budget.remains()) break;
      drive(solver.minimize(weights), LOOSE, budget);
    }
    const x = solver.solution();
    if (terms.total(x) < terms.total(this.best)) this.best = x;
  }

  /** Entries are measured by what they add to A·x, so the columns' scales do not matter. */
  anneal(): void {
    const { solver, terms } = this;
    const longest = maxAbs(solver.A.norms);
    const lengths = solver.A.norms.map((length) => length / longest);
    this.follow(anneal(new Terms(terms.penalty, terms.costs, lengths), () => solver.x, SCHEDULES.patient));
  }

  descend(start: Vector, tolerance: number): void {
    this.follow(majorise(this.terms, start, () => this.solver.x, tolerance, FINAL_SMOOTHING));
  }

  /** Whether the best point looks like an arbitrary vertex, and reweighted least squares could do better. */
  looksArbitrary(): boolean {
    const { A, b, epsilon } = this.solver;
    const count = supportOf(this.best).length;
    const stepWork = (A.rows ** 2 * A.columns) / 2;
    if (epsilon > NEARLY_EXACT * norm(b) || stepWork > SECOND_OF_WORK || count === A.columns) return false;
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
    const units = A.inverseNorms.map((inverse) => inverse * bNorm);
    this.descend(drive(rescaled(iterates, units), 1e-2, this.budget, 200).last.x, LOOSE);
  }
}

/** The point is a feasible vertex, never worse than the ℓ1 solution, unless the budget ends before one is found. */
export function sparsestFit(
  solver: WeightedL1,
  terms: Terms,
  { tolerance, start }: Omit<FitOptions, "p">,
  budget: Budget,
): Fit {
  const convex = terms.p === 1;
  const { status } = drive(solver.minimize(terms.lasso().costs), (convex && tolerance) || 1e-9, budget);
  if (convex || status !== "converged") return { x: solver.solution(), finished: status === "converged" };
  const fit = new SparsestFit(solver, terms, budget);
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
