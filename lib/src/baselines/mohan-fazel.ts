/** The scheme that IRLS-p and sIRLS-p share: min tr(XᵀX + γI)^(p/2) over the matrices that match the observations. */
import type { Iterates } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkChoice, checkOptions } from "../core/validate.js";
import { svd } from "../linalg/factor/svd.js";
import { leadingColumns } from "../linalg/low-rank.js";
import type { ObservationsInput } from "../linalg/observations.js";
import { multiply } from "../linalg/products.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { relativeChange, zerosLike } from "../linalg/vector.js";
import { CompletionProblem, checkExponentOrZero } from "./completion-problem.js";

const SETTLED = 1e-4;
const SMALLEST_GAMMA = 1e-10;
/** Without a rank, the singular values above this share of the largest are kept. */
const KEPT_SHARE = 0.01;

export interface IrlsPOptions {
  /** Estimated at each step if it is left out. */
  rank?: number;
  /** In [0, 1]; ½ unless told. */
  p?: number;
  /** How γ falls: by Kümmerle's `"adaptive"` rule, the default if there is a rank, or the authors' `"geometric"` one. */
  schedule?: "adaptive" | "geometric";
}

interface Settings {
  rank: number | undefined;
  p: number;
  adaptive: boolean;
  gradientSteps: number;
}

/** The rank, rounded up, with as many degrees of freedom as there are observations. */
export function identifiableRank({ rows, columns, values }: SparseMatrix): number {
  const half = (rows + columns) / 2;
  return Math.ceil(half - Math.sqrt(half * half - values.length));
}

/** The authors' η: γ falls more slowly on a hard problem. */
function decayFor({ rows, columns, values }: SparseMatrix, rank: number): number {
  return (rank * (rows + columns - rank)) / values.length < 0.4 ? 1.1 : 1.03;
}

function* iterate(problem: CompletionProblem, { rank, p, adaptive, gradientSteps }: Settings): Iterates {
  const X = problem.filled.clone();
  const [previous, inner] = [zerosLike(X.data), zerosLike(X.data)];
  const largestRank = rank ?? identifiableRank(problem.observed);
  const decay = decayFor(problem.observed, largestRank);
  let { values, V } = svd(X);
  let gamma = adaptive ? values[0] : 0.01 * values[0];
  let kept = largestRank;
  while (gamma > 0) {
    const basis = leadingColumns(V, kept);
    const shares = values.map((value) => 1 - (gamma / (value * value + gamma)) ** (1 - p / 2));
    const shrunk = leadingColumns(V, kept, shares);
    const coefficients = multiply(X, basis);
    previous.set(X.data);
    for (let step = 1; ; step++) {
      inner.set(X.data);
      multiply(coefficients, shrunk, { transposeRight: true, out: X });
      problem.restore(X);
      if (step === gradientSteps || relativeChange(X.data, inner) <= SETTLED) break;
      multiply(X, basis, { out: coefficients });
    }
    yield { x: X.data, residual: relativeChange(X.data, previous) };
    ({ values, V } = svd(X));
    gamma = adaptive
      ? Math.min(gamma, problem.smoothingFor(values[kept], p) ** 2)
      : Math.max(gamma / decay, SMALLEST_GAMMA);
    const threshold = KEPT_SHARE * values[0];
    kept = rank ?? Math.min(largestRank, values.filter((value) => value > threshold).length);
  }
  yield { x: X.data, residual: 0 };
}

/** Takes up to `gradientSteps` projected gradient steps between reweightings. The residual is the relative change. */
function mohanFazel(M: ObservationsInput, options: IrlsPOptions, gradientSteps: number): Iterates {
  checkOptions(options, ["rank", "p", "schedule"]);
  const problem = new CompletionProblem(M);
  const rank = options.rank === undefined ? undefined : problem.checkRank(options.rank);
  const { p = 0.5, schedule = rank === undefined ? "geometric" : "adaptive" } = options;
  const adaptive = checkChoice("schedule", schedule, ["adaptive", "geometric"]) === "adaptive";
  if (adaptive && rank === undefined) throw new InputError("rank", 'is needed by the "adaptive" schedule');
  return iterate(problem, { rank, p: checkExponentOrZero(p), adaptive, gradientSteps });
}

/** IRLS-p: each weighted problem is solved by up to 500 projected gradient steps. */
export function irlsP(M: ObservationsInput, options: IrlsPOptions = {}): Iterates {
  return mohanFazel(M, options, 500);
}

/** sIRLS-p: one gradient step between reweightings. */
export function sirlsP(M: ObservationsInput, options: IrlsPOptions = {}): Iterates {
  return mohanFazel(M, options, 1);
}
