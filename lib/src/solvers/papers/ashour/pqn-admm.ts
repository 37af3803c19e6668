import type { Iterate, Iterates } from "../../../core/driver.js";
import { checkExponent, checkLength, checkPositive } from "../../../core/validate.js";
import {
  addDifference,
  combine,
  copy,
  distance,
  norm,
  relativeChange,
  type Vector,
  zerosLike,
} from "../../../linalg/vector.js";
import { projectEpigraphInto } from "../../../prox/epigraph.js";
import { type ConvexSet, checkSet } from "../../../sets/convex-set.js";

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

/** Ashour's Algorithm 1, with the duals λ and θ divided by ρ. A step is split at the projection, which may happen elsewhere. */
export class EpigraphAdmm {
  private readonly x: Vector;
  private readonly y: Vector;
  private readonly t: Vector;
  private readonly z: Vector;
  private readonly lambda: Vector;
  private readonly theta: Vector;
  private readonly previous: Vector;

  constructor(
    private readonly epigraph: Epigraph,
    private readonly rho: number,
    start: Vector,
  ) {
    [this.y, this.z] = [copy(start), copy(epigraph.heights)];
    [this.x, this.previous, this.lambda] = [zerosLike(start), zerosLike(start), zerosLike(start)];
    [this.t, this.theta] = [zerosLike(this.z), zerosLike(this.z)];
  }

  /** Returns the point to be projected, in place, before `accept`. */
  propose(): Vector {
    const { x, y, t, z, lambda, theta } = this;
    this.previous.set(x);
    combine(1, y, -1, lambda, x);
    combine(1, z, -1, theta, t);
    this.epigraph.project(x, t);
    combine(1, x, 1, lambda, y);
    return y;
  }

  /** The residual is the larger of x's change and its gap to y. */
  accept(): AdmmIterate {
    const { x, y, t, z, lambda, theta, rho } = this;
    for (let i = 0; i < z.length; i++) z[i] = t[i] + theta[i] - 1 / rho;
    addDifference(lambda, x, y);
    addDifference(theta, t, z);
    const gap = distance(x, y);
    return { x, y, residual: Math.max(relativeChange(x, this.previous), gap === 0 ? 0 : gap / norm(y)) };
  }
}

export function* epigraphAdmm(
  epigraph: Epigraph,
  set: ConvexSet,
  rho: number,
  start: Vector,
): Iterates<AdmmIterate> {
  const admm = new EpigraphAdmm(epigraph, rho, start);
  while (true) {
    const point = admm.propose();
    set.project(point, point);
    yield admm.accept();
  }
}

/** The epigraph of |x|ᵖ, entry by entry. */
export function entryEpigraph(start: Vector, p: number, unpenalized: readonly number[]): Epigraph {
  const kept = new Float64Array(unpenalized.length);
  return {
    heights: start.map((entry) => Math.abs(entry) ** p),
    project(x, t) {
      for (let i = 0; i < kept.length; i++) kept[i] = x[unpenalized[i]];
      projectEpigraphInto(x, t, p, x, t);
      for (let i = 0; i < kept.length; i++) x[unpenalized[i]] = kept[i];
    },
  };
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
  return epigraphAdmm(entryEpigraph(start, p, unpenalized), set, checkPositive("rho", rho), start);
}
