import { Budget, drive } from "../core/driver.js";
import { InfeasibleError } from "../core/errors.js";
import type { Fit } from "../core/fit.js";
import type { FrameLike } from "../linalg/frames.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { SparseMatrix } from "../linalg/sparse.js";
import { maxAbs } from "../linalg/vector.js";
import { HingeLossSet } from "../sets/hinge-loss.js";
import { restoreHingeBound, sparsestClassifier } from "../solvers/hinge-bound/auto.js";
import { WeightedHinge } from "../solvers/hinge-bound/lambda-bracket.js";
import { pqnAdmm } from "../solvers/papers/ashour/pqn-admm.js";
import type { Label } from "./models/labels.js";
import { presented } from "./presentation/presented.js";
import { type ClassifyOptions, ClassifyProblem, type ClassifyResult } from "./problems/classification.js";

/** Ashour §V-B's budget. */
export const CLASSIFY_ADMM_ITERATIONS = 100;
const ADMM_TOLERANCE = 1e-4;
/** The paper gives no ρ. This suits features of unit size. */
export const CLASSIFY_RHO = 30;

/** The published iteration, then the finishing step. Without ρ it runs on features rescaled to unit size. */
function fitByAdmm(
  problem: ClassifyProblem<Label>,
  solver: WeightedHinge,
  options: ClassifyOptions,
  budget: Budget,
): Fit {
  const { A, p, epsilon, penalized } = problem;
  const bias = A.columns - 1;
  const stored = A.columnStarts[bias];
  const unit = options.rho === undefined ? maxAbs(A.values.subarray(0, stored)) || 1 : 1;
  const values = A.values.map((value, k) => (k < stored ? value / unit : value));
  const set = new HingeLossSet(
    new SparseMatrix(A.rows, A.columns, A.columnStarts, A.rowIndices, values),
    epsilon,
  );
  const start = problem.start?.map((entry, j) => (j < bias ? entry * unit : entry));
  const x = new Float64Array(A.columns);
  function* unscaled() {
    const unpenalized = penalized > bias ? [] : [bias];
    for (const iterate of pqnAdmm(set, { p, rho: options.rho ?? CLASSIFY_RHO, start, unpenalized })) {
      for (let j = 0; j < x.length; j++) x[j] = j < bias ? iterate.x[j] / unit : iterate.x[j];
      yield { x, residual: iterate.residual };
    }
  }
  const finish = (): Float64Array => restoreHingeBound(solver, x, p, penalized);
  try {
    const { status } = drive(unscaled(), options.tolerance ?? ADMM_TOLERANCE, budget);
    return { x: status === "time-limit" ? x : finish(), finished: status === "converged" };
  } catch (error) {
    // The set knows only that it is empty; the simplex method's error also gives the smallest loss.
    if (error instanceof InfeasibleError) finish();
    throw error;
  }
}

/** The linear classifier with the fewest features: min Σ|wⱼ|ᵖ subject to a mean hinge loss of at most ε. */
export function classify<L extends Label = number>(
  X: OperatorInput,
  y: ArrayLike<L> | Exclude<VectorInput, FrameLike>,
  options?: ClassifyOptions,
): ClassifyResult<L>;
/** The same for labels in a Series, which may be of any kind. */
export function classify<L extends Label = Label>(
  X: OperatorInput,
  y: FrameLike,
  options?: ClassifyOptions,
): ClassifyResult<L>;
export function classify<L extends Label = number>(
  X: OperatorInput,
  y: ArrayLike<L> | VectorInput,
  options?: ClassifyOptions,
): ClassifyResult<L>;
export function classify<L extends Label>(
  X: OperatorInput,
  y: ArrayLike<L> | VectorInput,
  options: ClassifyOptions = {},
): ClassifyResult<L> {
  const problem = new ClassifyProblem<L>(X, y, options);
  const { A, epsilon, p, penalized, start } = problem;
  const admm = options.method === "admm";
  const budget = new Budget(options, admm ? CLASSIFY_ADMM_ITERATIONS : Infinity);
  const solver = new WeightedHinge(A, epsilon);
  const fit = admm
    ? fitByAdmm(problem, solver, options, budget)
    : sparsestClassifier(solver, { p, penalized, start, tolerance: options.tolerance }, budget);
  return presented(problem.result(fit, budget), X);
}
