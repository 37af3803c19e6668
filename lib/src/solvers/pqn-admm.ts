import type { Iterate, Iterates } from "../core/driver.js";
import { checkExponent, checkLength, checkPositive } from "../core/validate.js";
import {
  addDifference,
  combine,
  copy,
  distance,
  norm,
  relativeChange,
  type Vector,
  zerosLike,
} from "../linalg/vector.js";
import { projectEpigraphInto } from "../prox/epigraph.js";
import { type ConvexSet, checkSet } from "../sets/convex-set.js";

export interface AdmmIterate extends Iterate {
  /** The feasible iterate; `x` is the sparse one. They agree only in the limit. */
  readonly y: Float64Array;
}

/** Where the ADMM's x and t live. */
export interface Epigraph {
  /** Moves (x, t) to the nearest point of the epigraph. */
  project(x: Vector, t: Vector): void;
  /** The t to start from. */
  readonly heights: Vector;
}

/** Ashour's Algorithm 1, with the duals λ and θ divided by ρ. The residual is the larger of x's change and its gap to y. */
export function* epigraphAdmm(
  epigraph: Epigraph,
  set: ConvexSet,
  rho: number,
  start: Vector,
): Iterates<AdmmIterate> {
  const y = copy(start);
  const z = copy(epigraph.heights);
  const [x, previous, lambda] = [zerosLike(y), zerosLike(y), zerosLike(y)];
  const [t, theta] = [zerosLike(z), zerosLike(z)];
  while (true) {
    previous.set(x);
    combine(1, y, -1, lambda, x);
    combine(1, z, -1, theta, t);
    epigraph.project(x, t);
    combine(1, x, 1, lambda, y);
    set.project(y, y);
    for (let i = 0; i < z.length; i++) z[i] = t[i] + theta[i] - 1 / rho;
    addDifference(lambda, x, y);
    addDifference(theta, t, z);
    const gap = distance(x, y);
    yield { x, y, residual: Math.max(relativeChange(x, previous), gap === 0 ? 0 : gap / norm(y)) };
  }
}

export interface PqnAdmmOptions {
  p?: number;
  rho: number;
  /** Zeros by default. */
  start?: Vector;
  /** Entries left out of the objective, such as a bias. */
  unpenalized?: readonly number[];
}

/** pQN-ADMM for min Σ|x|ᵖ over a convex set. */
export function pqnAdmm(set: ConvexSet, options: PqnAdmmOptions): Iterates<AdmmIterate> {
  checkSet("set", set);
  const { rho, start = new Float64Array(set.dimension), unpenalized = [] } = options;
  const p = checkExponent(options.p);
  checkLength("start", start.length, set.dimension, `the set has dimension ${set.dimension}`);
  const kept = new Float64Array(unpenalized.length);
  const epigraph: Epigraph = {
    heights: start.map((entry) => Math.abs(entry) ** p),
    project(x, t) {
      for (let i = 0; i < kept.length; i++) kept[i] = x[unpenalized[i]];
      projectEpigraphInto(x, t, p, x, t);
      for (let i = 0; i < kept.length; i++) x[unpenalized[i]] = kept[i];
    },
  };
  return epigraphAdmm(epigraph, set, checkPositive("rho", rho), start);
}
