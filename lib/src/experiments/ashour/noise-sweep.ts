import { foucartLai } from "../../baselines/foucart-lai.js";
import { lait } from "../../baselines/lait.js";
import { run } from "../../core/driver.js";
import { EPSILON_SLACK } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import { residualOf } from "../../linalg/operator.js";
import { norm, supportOf, type Vector } from "../../linalg/vector.js";
import { residualBall } from "../../sets/residual-ball.js";
import { pqnAdmm } from "../../solvers/papers/ashour/pqn-admm.js";
import { recover } from "../../tasks/recover.js";
import {
  type InstanceShape,
  type Problem,
  type SparseInstance,
  twinColumnInstance,
} from "../sparse-instances.js";

/** Both papers count an entry above this as a nonzero. */
const NONZERO = 1e-6;
/** Sleem §6.1 stops every method by this rule. */
const STOPPING = { tolerance: 1e-4, maxIterations: 200 };

export type NoiseSweepMethod = "l1" | "l1-split" | "foucart-lai" | "lait" | "admm" | "auto";

export interface NoiseSweepParameters extends Omit<InstanceShape, "sigma"> {
  variance: number;
  /** ε is the noise's norm in Ashour, and 3σ in Sleem. */
  bound: "noise-norm" | "three-sigma";
  p: number;
  /** For the ADMM. */
  rho: number;
}

export interface PointSummary {
  nonzeros: number;
  /** ‖Ax − b‖ / ε */
  residualRatio: number;
  feasible: boolean;
}

/** An instance of Ashour's or Sleem's Fig. 1. */
export function noiseSweepProblem(
  parameters: Omit<NoiseSweepParameters, "p" | "rho">,
  seed: number,
): Problem<SparseInstance & { epsilon: number }, Vector, PointSummary> {
  const sigma = Math.sqrt(parameters.variance);
  const instance = twinColumnInstance({ ...parameters, sigma }, new Random(seed));
  const epsilon = parameters.bound === "noise-norm" ? instance.noiseNorm : 3 * sigma;
  const score = (x: Vector): PointSummary => {
    const residualRatio = norm(residualOf(instance.A, x, instance.b)) / epsilon;
    return {
      nonzeros: supportOf(x, NONZERO).length,
      residualRatio,
      feasible: residualRatio <= 1 + EPSILON_SLACK,
    };
  };
  return { ...instance, epsilon, score };
}

/** The ℓ1 solution that an interior-point solver returns for [M, −M]: each weight shared with the twin column. */
function splitBetweenTwins(x: Vector): Vector {
  const half = x.length / 2;
  return x.map((entry, j) => (entry - x[(j + half) % x.length]) / 2);
}

/** One point of Ashour's or Sleem's Fig. 1. The same seed gives every method the same instance. */
export function noiseSweepTrial(
  parameters: NoiseSweepParameters & { method: NoiseSweepMethod },
  seed: number,
): PointSummary {
  const { A, b, epsilon, score } = noiseSweepProblem(parameters, seed);
  const { p, rho, method } = parameters;
  const solve: Record<NoiseSweepMethod, () => Vector> = {
    l1: () => recover(A, b, { p: 1, epsilon }).x,
    "l1-split": () => splitBetweenTwins(solve.l1()),
    "foucart-lai": () => run(foucartLai(A, b, { p, epsilon }), STOPPING).last.x,
    lait: () => run(lait(A, b, { epsilon }), STOPPING).last.x,
    admm: () => recover(A, b, { p, epsilon, method: "admm", rho, seed: seed + 1, ...STOPPING }).x,
    auto: () => recover(A, b, { p, epsilon }).x,
  };
  return score(solve[method]());
}

export interface RawAdmmParameters extends NoiseSweepParameters {
  /** Where y starts: at a standard normal point (the default), at zero, or at the ℓ1 vertex. */
  start?: "random" | "zero" | "l1";
  /** Sleem's rule by default. */
  stopping?: { tolerance: number; maxIterations: number };
}

export interface RawAdmmOutcome {
  x: PointSummary;
  y: PointSummary;
  /** The last x that met the bound, or failing that, y. */
  lastFeasible: PointSummary;
  iterations: number;
}

/** The ADMM's own two iterates, without the finishing step. */
export function rawAdmmTrial(parameters: RawAdmmParameters, seed: number): RawAdmmOutcome {
  const { A, b, epsilon, score } = noiseSweepProblem(parameters, seed);
  const { p, rho, start = "random", stopping = STOPPING } = parameters;
  const starts = {
    random: () => new Random(seed + 1).normals(A.columns),
    zero: () => undefined,
    l1: () => recover(A, b, { p: 1, epsilon }).x,
  };
  let lastFeasible: PointSummary | undefined;
  const { last, iterations } = run(pqnAdmm(residualBall(A, b, epsilon), { p, rho, start: starts[start]() }), {
    ...stopping,
    onIteration({ x }) {
      const summary = score(x);
      if (summary.feasible) lastFeasible = summary;
    },
  });
  const y = score(last.y);
  return { x: score(last.x), y, lastFeasible: lastFeasible ?? y, iterations };
}
