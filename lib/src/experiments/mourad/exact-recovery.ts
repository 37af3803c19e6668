import { focuss, generalizedFocuss } from "../../baselines/focuss.js";
import { type Iterates, run } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { checkChoice, checkInteger } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { times } from "../../linalg/operator.js";
import { distance, norm, type Vector } from "../../linalg/vector.js";
import { imcca } from "../../solvers/imcca.js";
import { mcca } from "../../solvers/mcca.js";
import { recover } from "../../tasks/recover.js";
import type { InstanceShape, SparseInstance } from "../sparse-instances.js";

const METHODS = ["l1", "auto", "focuss", "generalized-focuss", "mcca", "imcca"] as const;
/** The relative error up to which a recovery is exact. */
const EXACT = 1e-6;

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
  // On these random instances, a solution with fewer nonzeros than rows is the sparsest with probability 1.
  return limitOf(imcca(A, b, { p, restarts, perturbation, seed, targetNonzeros: A.rows - 1 }));
}

/** The share of a batch of instances that is recovered exactly. The same seed gives every method the same batch. */
export function exactRecoveryTrial(parameters: ExactRecoveryParameters, seed: number): number {
  checkChoice("method", parameters.method, METHODS);
  const runs = checkInteger("runs", parameters.runs, 1);
  const random = new Random(seed);
  let exact = 0;
  for (let k = 0; k < runs; k++) {
    const instance = uniformAmplitudeInstance(parameters, random);
    const x = solve(instance, parameters, random.integer(0, 2 ** 30));
    if (distance(x, instance.signal) <= EXACT * norm(instance.signal)) exact++;
  }
  return exact / runs;
}
