import { inexactProxApg } from "../../baselines/inexact-prox.js";
import { type Iterate, type Run, run } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { type LinearOperator, residualOf, times } from "../../linalg/operator.js";
import { addScaled, distance, lpSum, norm, supportOf, type Vector } from "../../linalg/vector.js";
import { leastSquares } from "../../losses/index.js";
import { apg } from "../../solvers/papers/sleem/apg.js";
import { fista } from "../../solvers/papers/sleem/fista.js";
import { recover } from "../../tasks/recover.js";
import { partialDct } from "../../transforms/dct.js";
import type { Problem } from "../sparse-instances.js";

const SIGNAL_NOISE = 0.005;
const MEASUREMENT_NOISE = 0.001;
const STOPPING = { tolerance: 1e-5, maxIterations: 20_000 };
/** The inexact prox leaves small values where the exact one leaves zeros. True entries are 1 or more in size. */
const NONZERO = 1e-6;

export interface DctShape {
  n: number;
  /** n/m */
  ratio: number;
}

export interface DctInstance {
  A: LinearOperator;
  b: Vector;
  signal: Vector;
}

export interface DctParameters extends DctShape {
  /** Sleem's μ, which is 1/λ. */
  mu: number;
}

export interface DctOutcome {
  /** ‖x − signal‖/‖signal‖ */
  error: number;
  nonzeros: number;
  /** ½‖Ax − b‖² + λΣ√|x|, whatever the method minimised. */
  objective: number;
  /** For `exact` and `approx`, those after the ℓ1 start. */
  iterations: number;
  converged: boolean;
}

export type DctMethod = "l1" | "exact" | "approx" | "auto";

/** Sleem (62): ⌈m/2⌉ entries of size 1 to 1000, seen through m random rows of the orthonormal DCT, with noise on both sides. */
export function dctInstance({ n, ratio }: DctShape, seed: number): DctInstance {
  const random = new Random(seed);
  const m = Math.round(n / ratio);
  const A = partialDct(n, random.sample(n, m));
  const signal = new Float64Array(n);
  for (const j of random.sample(n, Math.ceil(m / 2))) signal[j] = random.sign() * 10 ** random.uniform(0, 3);
  const noisy = random.normals(n, SIGNAL_NOISE);
  addScaled(1, signal, noisy);
  const b = times(A, noisy);
  addScaled(1, random.normals(m, MEASUREMENT_NOISE), b);
  return { A, b, signal };
}

export interface ApgOutcome extends DctOutcome {
  /** ‖Ax − b‖/‖b‖ */
  misfit: number;
}

/** An instance of Sleem's Figs. 4 to 6. A result of `recover` is an answer. */
export function dctProblem(
  parameters: DctParameters,
  seed: number,
): Problem<DctInstance & { lambda: number }, { x: Vector; iterations: number; status: string }, ApgOutcome> {
  const { A, b, signal } = dctInstance(parameters, seed);
  const lambda = 1 / parameters.mu;
  return {
    A,
    b,
    signal,
    lambda,
    score({ x, iterations, status }) {
      const residual = norm(residualOf(A, x, b));
      return {
        error: distance(x, signal) / norm(signal),
        misfit: residual / norm(b),
        nonzeros: supportOf(x, NONZERO).length,
        objective: residual ** 2 / 2 + lambda * lpSum(x, 0.5),
        iterations,
        converged: status === "converged",
      };
    },
  };
}

/** Sleem §6.3: the paper's methods on one instance, the inexact one once for each of `innerSteps`. The ℓ½ runs start from FISTA's solution. */
export function apgTrial(
  parameters: DctParameters & { innerSteps: number[] },
  seed: number,
): { l1: ApgOutcome; exact: ApgOutcome; approx: ApgOutcome[] } {
  const { A, b, lambda, score } = dctProblem(parameters, seed);
  const loss = leastSquares(A, b);
  const judged = (result: Run<Iterate>): ApgOutcome => score({ ...result, x: result.last.x });
  const l1 = run(fista(loss, { lambda }), STOPPING);
  const half = { p: 0.5, lambda, start: l1.last.x };
  return {
    l1: judged(l1),
    exact: judged(run(apg(loss, half), STOPPING)),
    approx: parameters.innerSteps.map((innerSteps) =>
      judged(run(inexactProxApg(loss, { ...half, innerSteps }), STOPPING)),
    ),
  };
}

/** The same with ten inner steps, and `recover`'s default beside them. */
export function dctTrial(parameters: DctParameters, seed: number): Record<DctMethod, DctOutcome> {
  const { l1, exact, approx } = apgTrial({ ...parameters, innerSteps: [10] }, seed);
  const { A, b, lambda, score } = dctProblem(parameters, seed);
  return { l1, exact, approx: approx[0], auto: score(recover(A, b, { lambda })) };
}
