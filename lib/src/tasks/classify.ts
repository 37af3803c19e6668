import { Budget } from "../core/driver.js";
import type { FrameLike } from "../linalg/frames.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { sparsestClassifier } from "../solvers/hinge-bound/auto.js";
import { WeightedHinge } from "../solvers/hinge-bound/lambda-bracket.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import type { Label } from "./models/labels.js";
import { presented } from "./presentation/presented.js";
import { chooseHingeBound } from "./problems/choose-hinge-bound.js";
import {
  ClassifyProblem,
  type ClassifyResult,
  type TunedClassifyOptions,
} from "./problems/classification.js";
import { classifyByAdmm } from "./published/admm.js";

/** The linear classifier with the fewest features: min Σ|wⱼ|ᵖ subject to a mean hinge loss of at most ε. */
export function classify<L extends Label = number>(
  X: OperatorInput,
  y: ArrayLike<L> | Exclude<VectorInput, FrameLike>,
  options?: TunedClassifyOptions,
): ClassifyResult<L>;
/** The same for labels in a Series, which may be of any kind. */
export function classify<L extends Label = Label>(
  X: OperatorInput,
  y: FrameLike,
  options?: TunedClassifyOptions,
): ClassifyResult<L>;
export function classify<L extends Label = number>(
  X: OperatorInput,
  y: ArrayLike<L> | VectorInput,
  options?: TunedClassifyOptions,
): ClassifyResult<L>;
export function classify<L extends Label>(
  X: OperatorInput,
  y: ArrayLike<L> | VectorInput,
  options: TunedClassifyOptions = {},
): ClassifyResult<L> {
  const problem = new ClassifyProblem<L>(X, y, options);
  const { A, p, penalized, start } = problem;
  const admm = options.method === "admm";
  const budget = new Budget(options, admm ? ADMM_ITERATIONS.classify : Infinity);
  const solve = admm ? classifyByAdmm : sparsestClassifier;
  // The published method's few iterations are its own.
  const choosing = admm ? budget.silent() : budget;
  const isAuto = options.epsilon === "auto";
  const epsilon = isAuto ? chooseHingeBound(problem, options.seed, choosing) : problem.epsilon;
  const solver = new WeightedHinge(A, epsilon);
  const fit = solve(solver, { ...options, p, penalized, start }, budget);
  return presented({ ...problem.result(solver, fit, budget), ...(isAuto && { epsilon }) }, X);
}
