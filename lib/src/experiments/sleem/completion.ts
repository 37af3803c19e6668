import { CompletionProblem } from "../../baselines/completion-problem.js";
import { matrixIrls } from "../../baselines/matrix-irls.js";
import { identifiableRank, irlsP, sirlsP } from "../../baselines/mohan-fazel.js";
import { tirucLq } from "../../baselines/tiruc-lq.js";
import { run } from "../../core/driver.js";
import { EPSILON_SLACK } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { numericalRank, singularValues } from "../../linalg/factor/svd.js";
import { distance, norm, type Vector } from "../../linalg/vector.js";
import { observedEntries } from "../../sets/observed-entries.js";
import { schattenAdmm } from "../../solvers/papers/sleem/schatten-admm.js";
import { complete } from "../../tasks/complete.js";
import type { Problem } from "../sparse-instances.js";
import { type CompletionInstance, type CompletionShape, completionInstance } from "./completion-instances.js";

/** The budget of Sleem §6.2.1, which names no tolerance, and the tolerance of §6.1. */
const STOPPING = { tolerance: 1e-4, maxIterations: 1000 };
/** The authors' own test, which is not on the change of X. */
const TIRUCLQ_TOLERANCE = 1e-5;
/** Under the slow geometric schedule a step can be short long before the end. */
const SCHEDULED_TOLERANCE = 1e-6;

export type CompletionMethod =
  | "matrix-irls"
  | "tiruc-lq"
  | "irls-p"
  | "sirls-p"
  /** The published iteration's low-rank iterate, which need not be feasible. */
  | "raw-admm"
  /** Its feasible iterate. */
  | "feasible-admm"
  | "admm"
  | "auto"
  | "auto-refit"
  /** Least squares at the true rank. */
  | "oracle";

export interface CompletionParameters extends CompletionShape {
  method: CompletionMethod;
  p: number;
  /** The baselines and the oracle do not read it: they are given a rank. */
  epsilon: number | "noise-norm";
  /** For the ADMM. */
  rho: number;
  /** Where the ADMM's Y starts: at zero (the default), or at the observations with zeros in the gaps. */
  start?: "zero" | "feasible";
  /** The rank that the baselines are told, the true one by default. With `"none"` each makes do as its authors provide. */
  told?: number | "none";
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

type Baseline = "matrix-irls" | "tiruc-lq" | "irls-p" | "sirls-p";

/**
 * Without a rank, MatrixIRLS and tIRucLq get the largest that the observations can determine, and tIRucLq may cut it.
 * The other two estimate it, on data scaled to the spectral norm of 1 that their schedule assumes.
 */
function runBaseline(method: Baseline, M: DenseMatrix, parameters: CompletionParameters): Vector {
  const { p, told = parameters.rank } = parameters;
  const { observed, filled } = new CompletionProblem(M);
  const rank = told === "none" ? identifiableRank(observed) - 1 : told;
  if (method === "matrix-irls") return run(matrixIrls(M, { rank, p }), STOPPING).last.x;
  if (method === "tiruc-lq") {
    const iterates = tirucLq(M, { rank, p, minRank: told === "none" ? 1 : rank });
    return run(iterates, { ...STOPPING, tolerance: TIRUCLQ_TOLERANCE }).last.x;
  }
  const irls = method === "irls-p" ? irlsP : sirlsP;
  if (told !== "none") return run(irls(M, { rank, p }), STOPPING).last.x;
  const unit = (singularValues(filled)[0] * M.data.length) / observed.values.length;
  const scaled = new DenseMatrix(
    M.rows,
    M.columns,
    M.data.map((entry) => entry / unit),
  );
  return run(irls(scaled, { p }), { ...STOPPING, tolerance: SCHEDULED_TOLERANCE }).last.x.map(
    (entry) => unit * entry,
  );
}

/** An instance of Sleem's Fig. 2. */
export function completionProblem(
  parameters: CompletionShape & Pick<CompletionParameters, "epsilon">,
  seed: number,
): Problem<CompletionInstance & { epsilon: number }, DenseMatrix, CompletionOutcome> {
  const { rows, columns, rank } = parameters;
  const { M, truth, noiseNorm } = completionInstance(parameters, new Random(seed));
  const epsilon = parameters.epsilon === "noise-norm" ? noiseNorm : parameters.epsilon;
  const score = (X: DenseMatrix): CompletionOutcome => {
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
  };
  return { M, truth, noiseNorm, epsilon, score };
}

/** One run of Sleem's Fig. 2. The same seed gives every method the same instance. */
export function completionTrial(parameters: CompletionParameters, seed: number): CompletionOutcome {
  const { rows, columns, rank, p, rho, method } = parameters;
  const { M, epsilon, score } = completionProblem(parameters, seed);
  const matrixOf = (entries: Vector) => new DenseMatrix(rows, columns, entries);
  const baseline = () => matrixOf(runBaseline(method as Baseline, M, parameters));
  const published = () => {
    const set = observedEntries(M, epsilon);
    const start = new Float64Array(set.dimension);
    if (parameters.start === "feasible") set.project(start, start);
    return run(schattenAdmm(set, { p, rho, start }), STOPPING).last;
  };
  const solve: Record<CompletionMethod, () => DenseMatrix> = {
    "matrix-irls": baseline,
    "tiruc-lq": baseline,
    "irls-p": baseline,
    "sirls-p": baseline,
    "raw-admm": () => matrixOf(published().x),
    "feasible-admm": () => matrixOf(published().y),
    admm: () => complete(M, { p, epsilon, method: "admm", rho, ...STOPPING }).matrix,
    auto: () => complete(M, { p, epsilon }).matrix,
    "auto-refit": () => complete(M, { p, epsilon, refit: true }).matrix,
    oracle: () => complete(M, { rank }).matrix,
  };
  return score(solve[method]());
}
