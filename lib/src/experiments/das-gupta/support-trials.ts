import { dcLasso } from "../../baselines/dc-lasso.js";
import { penalisedIrls } from "../../baselines/penalised-irls.js";
import { type Iterates, run } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { checkChoice, checkFinite, checkInteger, checkPositive } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { times } from "../../linalg/operator.js";
import { pin } from "../../linalg/pinned/dense.js";
import { columnNorms } from "../../linalg/pinned/unit-columns.js";
import { addScaled, lpSum, maxAbs, norm, scatter, type Vector } from "../../linalg/vector.js";
import { leastSquares } from "../../losses/index.js";
import { projectedGradient } from "../../solvers/papers/das-gupta/projected-gradient.js";
import { recover } from "../../tasks/recover.js";
import type { InstanceShape, Problem, SparseInstance } from "../sparse-instances.js";
import { fMeasure } from "./f-measure.js";

const METHODS = [
  "lasso",
  "log",
  "log-annealed",
  "lq",
  "lq-annealed",
  "irls",
  "ball",
  "ball-oracle",
  "ball-shrunk",
  "ball-shrunk-from-auto",
  "auto",
] as const;
/** Entries up to this size count as zero, for every method: IRLS has no exact zeros. */
const THRESHOLD = 1e-3;
const LIMIT = { tolerance: 1e-4, maxIterations: 2000 };
/** A gradient step is far shorter than a reweighting step at the same distance from the limit. */
const GRADIENT_LIMIT = { tolerance: 1e-5, maxIterations: 2000 };

/** The shrunk balls start from a fit with this t, which leaves a residual well below the noise. */
const LOOSE_FIT = 0.5;
const BOUND_SHRINK = 0.97;
const STAGE_LIMIT = { tolerance: 1e-4, maxIterations: 500 };
/** Over 1/‖A‖². A longer step leaves poor supports more easily, and 2 is the limit of stability. */
const LONG_STEP = 1.9;

export interface SupportShape extends Omit<InstanceShape, "sigma"> {
  /** In decibels. */
  snr: number;
}

export interface SupportParameters extends SupportShape {
  method: (typeof METHODS)[number];
  /** Not used by the lasso and the log penalty; ½ by default. */
  p?: number;
  /**
   * The values to try of the method's one parameter. With s the noise level that ‖b‖ and `snr` imply, and q the
   * penalty's degree, a value t means λ = (t·s)^(2 − q). For `"ball"` it means the bound t·k·(‖b‖/√k)ᵖ, for k nonzeros,
   * and for `"ball-oracle"` t times the signal's own Σ|x|ᵖ. The shrunk balls take the least bound that leaves a residual
   * within t·s·√rows, starting from the lasso or from `recover`'s default.
   */
  grid: number[];
}

/** Gaussian columns of unit length, standard normal nonzeros, and white noise `snr` decibels below Ax. */
export function snrInstance({ rows, columns, nonzeros, snr }: SupportShape, random: Random): SparseInstance {
  const A = new DenseMatrix(rows, columns, random.normals(rows * columns));
  const norms = columnNorms(A);
  for (let k = 0; k < A.data.length; k++) A.data[k] /= norms[k % columns];
  const signal = scatter(random.normals(nonzeros), random.sample(columns, nonzeros), columns);
  const b = times(A, signal);
  const noise = random.normals(rows, (norm(b) / Math.sqrt(rows)) * 10 ** (-checkFinite("snr", snr) / 20));
  addScaled(1, noise, b);
  return { A, b, signal, noiseNorm: norm(noise) };
}

/** Projected gradient on ever smaller balls. The function returned gives the last point whose residual is within a limit. */
function shrinkingBalls({ A, b }: SparseInstance, p: number, start: Vector): (limit: number) => Vector {
  const loss = leastSquares(pin(A), b);
  const longStepping = { ...loss, lipschitz: (loss.lipschitz as number) / LONG_STEP };
  const path = [start];
  let bound = lpSum(start, p);
  return (limit) => {
    for (let k = 0; ; k++) {
      if (k + 1 === path.length) {
        bound *= BOUND_SHRINK;
        path.push(run(projectedGradient(longStepping, { p, bound, start: path[k] }), STAGE_LIMIT).last.x);
      }
      if (2 * loss.value(path[k + 1]) > limit ** 2 || maxAbs(path[k]) <= THRESHOLD) return path[k];
    }
  };
}

/** The method's estimate as a function of its grid value. Only the oracle sees the signal. */
function estimator(instance: SparseInstance, parameters: SupportParameters): (t: number) => Vector {
  const { A, b, signal } = instance;
  const { method, p = 0.5, rows, nonzeros, snr } = parameters;
  const noise = norm(b) / Math.sqrt(rows * (1 + 10 ** (snr / 10)));
  const lambda = (t: number, degree: number): number => (t * noise) ** (2 - degree);
  const limitOf = (iterates: Iterates): Vector => run(iterates, LIMIT).last.x;
  const lasso = (t: number): Vector => recover(A, b, { p: 1, lambda: lambda(t, 1) }).x;
  const auto = (t: number): Vector => recover(A, b, { p, lambda: lambda(t, p) }).x;
  const anneal = method.endsWith("annealed");
  switch (method) {
    case "lasso":
      return lasso;
    case "log":
    case "log-annealed":
      return (t) => limitOf(dcLasso(A, b, { penalty: "log", lambda: lambda(t, 0), anneal }));
    case "lq":
    case "lq-annealed":
      return (t) => limitOf(dcLasso(A, b, { p, lambda: lambda(t, p), anneal }));
    case "irls":
      return (t) => limitOf(penalisedIrls(A, b, { p, lambda: lambda(t, p) }));
    case "auto":
      return auto;
    case "ball-shrunk":
    case "ball-shrunk-from-auto": {
      const within = shrinkingBalls(instance, p, (method === "ball-shrunk" ? lasso : auto)(LOOSE_FIT));
      return (t) => within(t * noise * Math.sqrt(rows));
    }
    case "ball":
    case "ball-oracle": {
      // From the lasso, as the DC methods start.
      const [loss, start] = [leastSquares(pin(A), b), lasso(1)];
      const unit = method === "ball" ? nonzeros * (norm(b) / Math.sqrt(nonzeros)) ** p : lpSum(signal, p);
      return (t) => run(projectedGradient(loss, { p, bound: t * unit, start }), GRADIENT_LIMIT).last.x;
    }
  }
}

/** An instance of Das Gupta and Kumar's Fig. 6, scored by the F-measure of the support. */
export function supportProblem(shape: SupportShape, seed: number): Problem<SparseInstance, Vector, number> {
  checkInteger("nonzeros", shape.nonzeros, 1);
  const instance = snrInstance(shape, new Random(seed));
  return { ...instance, score: (x) => fMeasure(x, instance.signal, { threshold: THRESHOLD }) };
}

/** Das Gupta and Kumar §4.2: the F-measure at each value of the grid. A seed gives every method the same instance. */
export function supportTrial(parameters: SupportParameters, seed: number): number[] {
  checkChoice("method", parameters.method, METHODS);
  const problem = supportProblem(parameters, seed);
  const estimate = estimator(problem, parameters);
  return parameters.grid.map((t) => problem.score(estimate(checkPositive("grid", t))));
}
