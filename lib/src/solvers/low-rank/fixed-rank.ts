import type { Budget } from "../../core/driver.js";
import { EXACT_SLACK } from "../../core/feasibility.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import type { Svd } from "../../linalg/factor/svd.js";
import { leadingColumns, sideBySide } from "../../linalg/low-rank.js";
import { multiply } from "../../linalg/products.js";
import { dot, norm } from "../../linalg/vector.js";
import type { LowestRankFit } from "./auto-completion.js";
import { chooseRidge, ROUND } from "./choose-ridge.js";

const TOLERANCE = 1e-7;
const MAX_SWEEPS = 1000;
/** A stage that leaves more than this share of the error has met the noise. */
const SLOWED = 0.9;
/** A ridge that breaks the bound is cut. Below this share of itself it would only crawl, and is given up. */
const LEAST_SHARE = 1e-3;
/** Up to this many entries, the path is followed to its end, in case it escapes to an exact fit. */
const FEW_ENTRIES = 100;
/** A ridge is needless if no row or column moves by more than this share of the noise without it. A few sweeps show most that do. */
const NEEDLESS = { move: 0.5, firstSweeps: 5 };

interface Settings {
  /** The variance of the noise. */
  readonly ridge: number | "auto";
  /** On the residual. The ridge gives way to it. */
  readonly bound: number;
  readonly tolerance?: number;
  readonly seed?: number;
}

/** Follows the path up to the search's highest rank. With a ridge to come, the path's own penalty need not fall to nothing. */
export function reachRank(search: LowestRankFit, hasRidge: boolean, tolerance?: number): void {
  const { fit } = search;
  const mayLeave = hasRidge && fit.observed.values.length > FEW_ENTRIES;
  let before = Infinity;
  const hasSlowed = (): boolean => {
    const progress = fit.residual / before;
    before = fit.residual;
    return mayLeave && fit.rank === search.mostRank && progress > SLOWED;
  };
  if (search.reach(0, hasSlowed)) search.polish(0, tolerance);
}

/** The largest mean square in a row of left·rightᵀ. */
function largestRow(left: DenseMatrix, right: DenseMatrix): number {
  const weighted = multiply(left, multiply(right, right, { transposeLeft: true }));
  let largest = 0;
  for (let i = 0; i < left.rows; i++) largest = Math.max(largest, dot(left.row(i), weighted.row(i)));
  return largest / right.rows;
}

/** The largest mean square in a row or column of the difference. */
function largestMove(from: Svd, to: Svd): number {
  const times = ({ U, values }: Svd, sign: number): DenseMatrix =>
    leadingColumns(
      U,
      values.length,
      values.map((value) => sign * value),
    );
  const [left, right] = [sideBySide(times(to, 1), times(from, -1)), sideBySide(to.V, from.V)];
  return Math.max(largestRow(left, right), largestRow(right, left));
}

/** Goes on to plain least squares, and stays there if that is next to the fit with its ridge. */
function dropNeedlessRidge(search: LowestRankFit, tolerance: number, budget: Budget): void {
  const { fit } = search;
  const { model, residual, variance } = fit;
  fit.variance = 0;
  const staysNear = [NEEDLESS.firstSweeps, MAX_SWEEPS].every((sweeps) => {
    search.hasten(tolerance, sweeps);
    return budget.remains() && largestMove(model, fit.model) <= NEEDLESS.move ** 2 * variance;
  });
  if (!staysNear) Object.assign(fit, { model, residual, variance });
}

/** Least squares at the rank of the search's fit, with the ridge of `noise-ridge`. */
export function fitAtRank(
  search: LowestRankFit,
  { ridge, bound, tolerance = TOLERANCE, seed = 0 }: Settings,
  budget: Budget,
): void {
  const { fit } = search;
  const size = norm(fit.observed.values);
  const start = { model: fit.model, residual: fit.residual };
  fit.lambda = 0;
  if (bound > EXACT_SLACK * size) {
    if (ridge === "auto") chooseRidge(search, seed, budget);
    else fit.variance = ridge;
  }
  for (const least = LEAST_SHARE * fit.variance; fit.variance > 0; ) {
    search.hasten(ROUND.settled, ROUND.sweeps);
    if (fit.residual <= bound) search.hasten(tolerance, MAX_SWEEPS);
    if (fit.residual <= bound) break;
    // Far above the bound, the error is in proportion to the ridge.
    const lower = (fit.variance * bound) / fit.residual / 2;
    fit.variance = lower > least && budget.remains() ? lower : 0;
    Object.assign(fit, start);
  }
  if (fit.variance === 0) search.hasten(tolerance, MAX_SWEEPS, 1e-12 * size);
  else if (ridge === "auto") dropNeedlessRidge(search, tolerance, budget);
  // Rounding can lose an exact fit that thin rows hold only loosely.
  if (fit.residual > Math.max(bound, start.residual, EXACT_SLACK * size)) Object.assign(fit, start);
}
