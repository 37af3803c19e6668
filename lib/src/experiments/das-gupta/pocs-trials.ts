import { grades } from "../../baselines/grades.js";
import { kPocs } from "../../baselines/k-pocs.js";
import { l1Pocs } from "../../baselines/l1-pocs.js";
import { type Iterates, run } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { checkChoice, checkNonNegative } from "../../core/validate.js";
import { qr } from "../../linalg/factor/qr.js";
import { toDense } from "../../linalg/input.js";
import { operatorNorm } from "../../linalg/iterative.js";
import { residualOf, times } from "../../linalg/operator.js";
import { addScaled, distance, lpSum, norm, scale, type Vector } from "../../linalg/vector.js";
import { lpPocs } from "../../solvers/papers/das-gupta/lp-pocs.js";
import { recover } from "../../tasks/recover.js";
import {
  gaussianInstance,
  type InstanceShape,
  type Problem,
  type SparseInstance,
} from "../sparse-instances.js";

const METHODS = ["l1-pocs", "lp-pocs", "k-pocs", "grades", "auto"] as const;
const MATRICES = ["scaled", "standard", "orthonormal"] as const;
const AMPLITUDES = ["normal", "signs"] as const;
const LIMIT = { tolerance: 1e-8, maxIterations: 5000 };

export interface PocsParameters extends Omit<InstanceShape, "sigma"> {
  method: (typeof METHODS)[number];
  /** For `"lp-pocs"` and `"auto"`; 0.6 by default. */
  p?: number;
  /** The ball's bound: this many times the signal's own Σ|x|ᵖ, or by default ‖b‖₁ as in the paper. */
  slack?: number;
  /** The entries that `"k-pocs"` and `"grades"` keep; the true count by default. */
  kept?: number;
  /** The Gaussian matrix: entries of variance 1/rows (the default) or 1, or its rows made orthonormal. */
  matrix?: (typeof MATRICES)[number];
  /** The nonzeros: standard normal (the default), or ±1. */
  amplitudes?: (typeof AMPLITUDES)[number];
  /** The length of the noise on b, as a share of b's; 0 by default. */
  noise?: number;
}

export interface PocsOutcome {
  signal: Vector;
  x: Vector;
  /** ‖x − signal‖ / ‖signal‖ */
  error: number;
  /** ‖Ax − b‖ / ‖b‖ */
  misfit: number;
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

function pocsInstance(parameters: Omit<PocsParameters, "method">, random: Random): SparseInstance {
  const { rows, columns, nonzeros, matrix = "scaled", amplitudes = "normal", noise = 0 } = parameters;
  const drawn = gaussianInstance({ rows, columns, nonzeros }, random);
  let A = toDense(drawn.A);
  if (checkChoice("matrix", matrix, MATRICES) === "scaled") scale(1 / Math.sqrt(rows), A.data);
  if (matrix === "orthonormal") A = qr(A.transposed()).Q.transposed();
  const signs = checkChoice("amplitudes", amplitudes, AMPLITUDES) === "signs";
  const signal = signs ? drawn.signal.map(Math.sign) : drawn.signal;
  const b = times(A, signal);
  const errors = random.normals(rows);
  const noiseNorm = checkNonNegative("noise", noise) * norm(b);
  addScaled(noiseNorm / norm(errors), errors, b);
  return { A, b, signal, noiseNorm };
}

/** An instance of Das Gupta and Kumar's Fig. 5. */
export function pocsProblem(
  parameters: Omit<PocsParameters, "method">,
  seed: number,
): Problem<SparseInstance, Vector, PocsOutcome> {
  const instance = pocsInstance(parameters, new Random(seed));
  const { A, b, signal } = instance;
  const score = (x: Vector): PocsOutcome => ({
    signal,
    x,
    error: distance(x, signal) / norm(signal),
    misfit: norm(residualOf(A, x, b)) / norm(b),
  });
  return { ...instance, score };
}

/** Das Gupta and Kumar §4.1: one recovery. */
export function pocsTrial(parameters: PocsParameters, seed: number): PocsOutcome {
  checkChoice("method", parameters.method, METHODS);
  const problem = pocsProblem(parameters, seed);
  return problem.score(solve(problem, parameters));
}
