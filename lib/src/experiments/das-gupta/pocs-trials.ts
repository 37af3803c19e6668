import { grades } from "../../baselines/grades.js";
import { kPocs } from "../../baselines/k-pocs.js";
import { l1Pocs } from "../../baselines/l1-pocs.js";
import { type Iterates, run } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { checkChoice } from "../../core/validate.js";
import { toDense } from "../../linalg/input.js";
import { operatorNorm } from "../../linalg/iterative.js";
import { distance, lpSum, norm, scale, type Vector } from "../../linalg/vector.js";
import { lpPocs } from "../../solvers/lp-pocs.js";
import { recover } from "../../tasks/recover.js";
import { gaussianInstance, type InstanceShape, type SparseInstance } from "../sparse-instances.js";

const METHODS = ["l1-pocs", "lp-pocs", "k-pocs", "grades", "auto"] as const;
const LIMIT = { tolerance: 1e-8, maxIterations: 5000 };

export interface PocsParameters extends Omit<InstanceShape, "sigma"> {
  method: (typeof METHODS)[number];
  /** For `"lp-pocs"` and `"auto"`; 0.6 by default. */
  p?: number;
  /** The ball's bound: this many times the signal's own Σ|x|ᵖ, or by default ‖b‖₁ as in the paper. */
  slack?: number;
  /** The entries that `"k-pocs"` and `"grades"` keep; the true count by default. */
  kept?: number;
}

export interface PocsOutcome {
  signal: Vector;
  x: Vector;
  /** ‖x − signal‖ / ‖signal‖ */
  error: number;
}

function solve({ A, b, signal }: SparseInstance, parameters: PocsParameters): Vector {
  const { method, p = 0.6, slack, kept = parameters.nonzeros } = parameters;
  const level = (q: number): number => (slack === undefined ? lpSum(b, 1) : slack * lpSum(signal, q));
  const limitOf = (iterates: Iterates): Vector => run(iterates, LIMIT).last.x;
  if (method === "auto") return recover(A, b, { p }).x;
  if (method === "l1-pocs") return limitOf(l1Pocs(A, b, { bound: level(1) }));
  if (method === "lp-pocs") return limitOf(lpPocs(A, b, { p, bound: level(p) }));
  if (method === "k-pocs") return limitOf(kPocs(A, b, { nonzeros: kept }));
  // A is too far from an isometry for the published γ = 4/3. Half of ‖A‖² gives the longest step that is always stable.
  return limitOf(grades(A, b, { nonzeros: kept, gamma: operatorNorm(A) ** 2 / 2 }));
}

/** Das Gupta and Kumar §4.1: one noiseless recovery. A's entries have variance 1/rows, so that ‖b‖ is near ‖x‖. */
export function pocsTrial(parameters: PocsParameters, seed: number): PocsOutcome {
  checkChoice("method", parameters.method, METHODS);
  const { rows, columns, nonzeros } = parameters;
  const instance = gaussianInstance({ rows, columns, nonzeros }, new Random(seed));
  for (const values of [toDense(instance.A).data, instance.b]) scale(1 / Math.sqrt(rows), values);
  const { signal } = instance;
  const x = solve(instance, parameters);
  return { signal, x, error: distance(x, signal) / norm(signal) };
}
