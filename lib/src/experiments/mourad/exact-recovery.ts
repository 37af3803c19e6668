import { focuss, generalizedFocuss } from "../../baselines/focuss.js";
import { type Iterates, run } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { checkChoice, checkInteger } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { times } from "../../linalg/operator.js";
import { distance, norm, type Vector } from "../../linalg/vector.js";
import { imcca } from "../../solvers/papers/mourad/imcca.js";
import { fixedStepMcca, mcca } from "../../solvers/papers/mourad/mcca.js";
import { recover } from "../../tasks/recover.js";
import type { InstanceShape, Problem, SparseInstance } from "../sparse-instances.js";

const METHODS = ["l1", "auto", "focuss", "generalized-focuss", "mcca", "fixed-step", "imcca"] as const;
/** The relative error up to which a recovery is exact. */
const EXACT = 1e-6;
/** The fixed step need not converge. Where it does, it takes a few dozen steps. */
const FIXED_STEPS = 200;

export interface ExactRecoveryParameters extends Omit<InstanceShape, "sigma"> {
  method: (typeof METHODS)[number];
  /** Not used by `"l1"` and `"focuss"`. */
  p?: number;
  /** For `"imcca"`. */
  restarts?: number;
  perturbation?: number;
  /** The instances in one trial. */
  runs: number;
}

/** Mourad §IV: a standard normal matrix, and nonzeros of random sign with sizes uniform on [0.1, 3]. */
export function uniformAmplitudeInstance(
  { rows, columns, nonzeros }: Omit<InstanceShape, "sigma">,
  random: Random,
): SparseInstance {
  const A = new DenseMatrix(rows, columns, random.normals(rows * columns));
  const signal = new Float64Array(columns);
  for (const j of random.sample(columns, nonzeros)) signal[j] = random.sign() * random.uniform(0.1, 3);
  return { A, b: times(A, signal), signal, noiseNorm: 0 };
}

const limitOf = (iterates: Iterates): Vector =>
  run(iterates, { tolerance: 1e-8, maxIterations: Infinity }).last.x;

function solve({ A, b }: SparseInstance, parameters: ExactRecoveryParameters, seed: number): Vector {
  const { method, p, restarts, perturbation } = parameters;
  if (method === "l1" || method === "auto") return recover(A, b, { p: method === "l1" ? 1 : p }).x;
  if (method === "focuss") return limitOf(focuss(A, b));
  if (method === "generalized-focuss") return limitOf(generalizedFocuss(A, b, { p }));
  if (method === "mcca") return limitOf(mcca(A, b, { p }));
  if (method === "fixed-step")
    return run(fixedStepMcca(A, b, { p }), { tolerance: 1e-8, maxIterations: FIXED_STEPS }).last.x;
  // On these random instances, a solution with fewer nonzeros than rows is the sparsest with probability 1.
  return limitOf(imcca(A, b, { p, restarts, perturbation, seed, targetNonzeros: A.rows - 1 }));
}

/** A batch of instances of Mourad's Fig. 2, scored by the relative error. Each has a seed for a method that needs one. */
export function recoveryProblems(
  parameters: Omit<InstanceShape, "sigma"> & { runs: number },
  seed: number,
): Problem<SparseInstance & { seed: number }, Vector, number>[] {
  const random = new Random(seed);
  return Array.from({ length: checkInteger("runs", parameters.runs, 1) }, () => {
    const instance = uniformAmplitudeInstance(parameters, random);
    const score = (x: Vector): number => distance(x, instance.signal) / norm(instance.signal);
    return { ...instance, seed: random.integer(0, 2 ** 30), score };
  });
}

/** The relative error on each of a batch of instances. The same seed gives every method the same batch. */
export function recoveryErrorsTrial(parameters: ExactRecoveryParameters, seed: number): number[] {
  checkChoice("method", parameters.method, METHODS);
  return recoveryProblems(parameters, seed).map((problem) =>
    problem.score(solve(problem, parameters, problem.seed)),
  );
}

/** The share of that batch that is recovered exactly. */
export function exactRecoveryTrial(parameters: ExactRecoveryParameters, seed: number): number {
  return recoveryErrorsTrial(parameters, seed).filter((error) => error <= EXACT).length / parameters.runs;
}
