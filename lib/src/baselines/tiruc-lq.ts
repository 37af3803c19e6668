import type { Iterates } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkExponent, checkInteger, checkOptions, checkPositive } from "../core/validate.js";
import { svd } from "../linalg/factor/svd.js";
import { leadingColumns } from "../linalg/low-rank.js";
import type { ObservationsInput } from "../linalg/observations.js";
import { fitColumns } from "../linalg/pinned/ridge-columns.js";
import { PinnedSparse } from "../linalg/pinned/sparse.js";
import { multiply } from "../linalg/products.js";
import { scale, sum, type Vector } from "../linalg/vector.js";
import { CompletionProblem } from "./completion-problem.js";

const SMOOTHING_SHARE = 0.9;
const STEPS_RUNNING = 3;
/** How far a gap in the spectrum must stand above the others to cut the rank there. */
const CLEAR_GAP = 10;
/** Keeps the system definite for a column with fewer observations than the rank. */
const SMALLEST_RIDGE = 1e-14;

export interface TirucLqOptions {
  /** The true rank, or an overestimate. */
  rank: number;
  /** The authors' q, in (0, 1]; ½ unless told. */
  p?: number;
  /** The misfit is penalised by 1/(2λ); 1e-6 unless told. */
  lambda?: number;
  /** If given, the rank is cut once, at a clear gap in the spectrum, to no less than this. */
  minRank?: number;
}

/** The rank at a clear gap from `minRank` on, or `rank` if there is none. */
function rankAtGap(values: Vector, minRank: number, rank: number): number {
  // A lone ratio has no others to stand out from.
  if (rank - minRank < 2) return rank;
  const ratios = values.slice(minRank - 1, rank - 1).map((value, i) => (value / values[minRank + i]) ** 2);
  const largest = Math.max(...ratios);
  return ratios.length * largest > CLEAR_GAP * (sum(ratios) - largest)
    ? minRank + ratios.indexOf(largest)
    : rank;
}

function* iterate(
  problem: CompletionProblem,
  { rank: firstRank, p, lambda, minRank }: Required<TirucLqOptions>,
): Iterates {
  const kappa = lambda * p;
  const X = problem.filled.clone();
  scale(1 / (1 + kappa), X.data);
  let rank = firstRank;
  const observed = new PinnedSparse(problem.observed);
  let { U, values } = svd(X);
  let smoothing = values[rank];
  const changes = new Float64Array(STEPS_RUNNING).fill(Infinity);
  for (let step = 0; smoothing > 0; step++) {
    // By Woodbury's identity each column's system is a ridge regression on U, with nothing left to cancel.
    const softness = 1 + kappa * smoothing ** (p - 2);
    const ridge = values
      .slice(0, rank)
      .map((value) =>
        Math.max(softness / Math.expm1((1 - p / 2) * Math.log1p((value / smoothing) ** 2)), SMALLEST_RIDGE),
      );
    const basis = leadingColumns(U, rank);
    multiply(basis, fitColumns(observed, basis, ridge).coefficients, { transposeRight: true, out: X });
    problem.restore(X, 1 / softness);
    const previousTail = values[rank];
    ({ U, values } = svd(X));
    if (rank === firstRank) rank = rankAtGap(values, minRank, rank);
    const tail = values[rank];
    smoothing = Math.min(smoothing, SMOOTHING_SHARE * tail);
    changes[step % STEPS_RUNNING] = Math.abs(tail - previousTail) / Math.max(1, previousTail);
    yield { x: X.data, residual: Math.min(tail, Math.max(...changes)) };
  }
  yield { x: X.data, residual: 0 };
}

/**
 * tIRucLq (Lai, Xu and Yin). The residual is the singular value after the rank or, if smaller, its largest
 * change over three steps; they stop at 1e-5.
 */
export function tirucLq(M: ObservationsInput, options: TirucLqOptions): Iterates {
  checkOptions(options, ["rank", "p", "lambda", "minRank"]);
  const problem = new CompletionProblem(M);
  const rank = problem.checkRank(options.rank);
  const { lambda = 1e-6, minRank = rank } = options;
  if (checkInteger("minRank", minRank, 1) > rank) {
    throw new InputError("minRank", `must be at most the rank, ${rank}, but is ${minRank}`);
  }
  return iterate(problem, {
    rank,
    p: checkExponent(options.p),
    lambda: checkPositive("lambda", lambda),
    minRank,
  });
}
