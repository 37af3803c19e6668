import { irlsP } from "../../baselines/irls-p.js";
import { matrixIrls } from "../../baselines/matrix-irls.js";
import { sirlsP } from "../../baselines/sirls-p.js";
import { tirucLq } from "../../baselines/tiruc-lq.js";
import { type Iterates, run } from "../../core/driver.js";
import { EPSILON_SLACK } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { numericalRank, singularValues } from "../../linalg/svd.js";
import { distance, norm } from "../../linalg/vector.js";
import { observedEntries } from "../../sets/observed-entries.js";
import { schattenAdmm } from "../../solvers/schatten-admm.js";
import { complete } from "../../tasks/complete.js";
import { type CompletionShape, completionInstance } from "./completion-instances.js";

export { completionInstance };

/** The budget of Sleem §6.2.1, which names no tolerance, and the tolerance of §6.1. */
const STOPPING = { tolerance: 1e-4, maxIterations: 1000 };
/** The authors' own test, which is not on the change of X. */
const TIRUCLQ_TOLERANCE = 1e-5;

export type CompletionMethod =
  | "matrix-irls"
  | "tiruc-lq"
  | "irls-p"
  | "sirls-p"
  /** The published iteration's low-rank iterate, which need not be feasible. */
  | "raw-admm"
  | "admm"
  | "auto"
  | "auto-refit"
  /** Least squares at the true rank. */
  | "oracle";

export interface CompletionParameters extends CompletionShape {
  method: CompletionMethod;
  p: number;
  /** The baselines and the oracle do not read it: they are given the rank. */
  epsilon: number | "noise-norm";
  /** For the ADMM. */
  rho: number;
}

export interface CompletionOutcome {
  /** ‖X − truth‖ / ‖truth‖, Sleem's RFD. */
  error: number;
  /** |σᵢ(X) − σᵢ(truth)| / σᵢ(truth) up to the true rank, Sleem's REtS. */
  singularValueErrors: number[];
  /** Counts the singular values above rounding error. */
  rank: number;
  /** The misfit on the observed entries, over the noise's norm. */
  misfitRatio: number;
  feasible: boolean;
}

/** One run of Sleem's Fig. 2. The same seed gives every method the same instance. */
export function completionTrial(parameters: CompletionParameters, seed: number): CompletionOutcome {
  const { rows, columns, rank, p, rho, method } = parameters;
  const { M, truth, noiseNorm } = completionInstance(parameters, new Random(seed));
  const epsilon = parameters.epsilon === "noise-norm" ? noiseNorm : parameters.epsilon;
  const lastOf = (iterates: Iterates, tolerance = STOPPING.tolerance) =>
    new DenseMatrix(rows, columns, run(iterates, { ...STOPPING, tolerance }).last.x);
  const solve: Record<CompletionMethod, () => DenseMatrix> = {
    "matrix-irls": () => lastOf(matrixIrls(M, { rank, p })),
    "tiruc-lq": () => lastOf(tirucLq(M, { rank, p }), TIRUCLQ_TOLERANCE),
    "irls-p": () => lastOf(irlsP(M, { rank, p })),
    "sirls-p": () => lastOf(sirlsP(M, { rank, p })),
    "raw-admm": () => lastOf(schattenAdmm(observedEntries(M, epsilon), { p, rho })),
    admm: () => complete(M, { p, epsilon, method: "admm", rho, ...STOPPING }).matrix,
    auto: () => complete(M, { p, epsilon }).matrix,
    "auto-refit": () => complete(M, { p, epsilon, refit: true }).matrix,
    oracle: () => complete(M, { rank }).matrix,
  };
  const X = solve[method]();
  const [found, wanted] = [singularValues(X), singularValues(truth)];
  const misfit = norm(M.data.map((entry, at) => (Number.isNaN(entry) ? 0 : X.data[at] - entry)));
  return {
    error: distance(X.data, truth.data) / norm(truth.data),
    singularValueErrors: Array.from(
      wanted.subarray(0, rank),
      (value, i) => Math.abs(found[i] - value) / value,
    ),
    rank: numericalRank(found, rows, columns),
    misfitRatio: misfit / noiseNorm,
    feasible: misfit <= epsilon * (1 + EPSILON_SLACK),
  };
}
