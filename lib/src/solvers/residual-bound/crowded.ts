/** A nearly exact fit of a signal that ℓ1 misses, or that is only nearly sparse, has about as many nonzeros as rows. */
import type { Budget } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { times } from "../../linalg/operator.js";
import { dot, norm, supportOf, type Vector } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { annealLoosely, follow, SCHEDULES, type Schedule, typicalSize } from "../shared/reweighting.js";
import type { WeightedL1 } from "./active-set.js";
import { nearSparsePoint } from "./smoothed-descent.js";

/** A support above this share of the rows suggests that a much sparser point was missed. */
const CROWDED = 0.7;
/** A bound up to this share of ‖b‖ is nearly exact. A wider one leaves out the small entries by itself. */
const NEARLY_EXACT = 0.003;
/** A stage's radius, over its share of the smoothing. A wider ball is quicker, and hides entries that the weights need. */
const LOOSENESS = 0.025;

export function isCrowded(x: Vector, rows: number): boolean {
  return supportOf(x).length > CROWDED * rows;
}

/** Whether `x` looks like an arbitrary vertex of a nearly exact fit. */
export function looksArbitrary(solver: WeightedL1, x: Vector): boolean {
  const { A, b, epsilon } = solver;
  if (epsilon > NEARLY_EXACT * norm(b) || supportOf(x).length === A.columns) return false;
  // With dependent rows a full vertex is smaller than their count, but it still spans the range of A.
  return isCrowded(x, A.rows) || solver.spans(times(A.operator, new Random().normals(A.columns)));
}

/**
 * From the solver's ℓ1 `vertex`, anneals in balls that shrink with the smoothing, and yields each end within the true bound.
 * If the budget ends first, the solver is left at a point outside it.
 * @param solve Runs the solver at these weights.
 */
export function* sparserVertices(
  solver: WeightedL1,
  terms: Terms,
  vertex: Vector,
  solve: (weights: Vector) => unknown,
  budget: Budget,
): Generator<Vector> {
  const { A, b, residual } = solver;
  const typical = typicalSize(terms, vertex);
  // The radius at which the ℓ1 objective would reach 0, to first order.
  const reach = dot(residual, b) / norm(residual);
  function* annealFrom(start: Vector, schedule: Schedule): Generator<Vector> {
    let [x, last] = [start, terms.costs];
    const stages = annealLoosely(terms, () => x, schedule, typical);
    follow(stages, budget, ({ weights, share }) => {
      solver.loosenTo(LOOSENESS * share * reach);
      solve(weights);
      [x, last] = [solver.x, weights];
    });
    solver.loosenTo(0);
    follow([last], budget, solve);
    if (budget.remains()) yield solver.solution();
  }
  const factorWork = (Math.min(A.rows, A.columns) * A.rows * A.columns) / 2;
  for (const end of annealFrom(vertex, SCHEDULES.patient)) {
    yield end;
    if (factorWork > SECOND_OF_WORK || !looksArbitrary(solver, end)) return;
    const start = nearSparsePoint(A, vertex, budget);
    if (start) yield* annealFrom(start, SCHEDULES.brief);
  }
}
