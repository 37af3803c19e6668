import { InfeasibleError, InputError, NumericalError } from "../core/errors.js";
import { checkInteger, checkOptions, checkPositive } from "../core/validate.js";
import { addScaled, combine, dot, norm, type Vector, zerosLike } from "../linalg/vector.js";
import { type ConvexSet, checkPoint, checkSet, isInside } from "./convex-set.js";

/** Sets count as apart once no common point lies within this many times the size of the problem. */
const FAR = 10;

export interface IntersectionOptions {
  /** How far a sweep may still move, over the size of the point. Default 1e-12. */
  tolerance?: number;
  /** Sweeps for one projection. Default 100,000. */
  maxIterations?: number;
}

/** Checks a list of sets of one dimension. */
export function checkSets(sets: readonly ConvexSet[]): void {
  if (!Array.isArray(sets) || sets.length === 0)
    throw new InputError("sets", "must be an array of one or more sets");
  for (const [s, set] of sets.entries()) {
    checkSet(`sets[${s}]`, set);
    if (set.dimension !== sets[0].dimension)
      throw new InputError(
        `sets[${s}]`,
        `has dimension ${set.dimension}, but sets[0] has ${sets[0].dimension}`,
      );
  }
}

export class Intersection implements ConvexSet {
  readonly dimension: number;
  private corrections: Vector[] | undefined;

  constructor(
    readonly members: readonly ConvexSet[],
    private readonly tolerance: number,
    private readonly sweeps: number,
  ) {
    this.dimension = members[0].dimension;
  }

  /** Dykstra's algorithm. The point can rest while the corrections still change, so those decide when to stop. */
  project(point: Vector, out: Vector): void {
    checkPoint(this.dimension, point, out);
    this.corrections ??= [...this.members, undefined].map(() => zerosLike(point));
    const { corrections, members } = this;
    const before = corrections[members.length];
    for (const correction of corrections) correction.fill(0);
    const size = norm(point);
    out.set(point);
    let moved = 0;
    for (let sweep = 0; sweep < this.sweeps; sweep++) {
      moved = 0;
      for (let s = 0; s < members.length; s++) {
        before.set(out);
        combine(1, out, 1, corrections[s], out);
        members[s].project(out, out);
        combine(1, before, -1, out, before);
        combine(1, corrections[s], 1, before, corrections[s]);
        moved += norm(before);
      }
      if (Number.isNaN(moved)) throw new NumericalError("sets", "a projection returned NaN");
      if (moved <= this.tolerance * Math.max(size, norm(out))) return;
    }
    const cause = `after ${this.sweeps} sweeps the projections still move ${moved.toPrecision(3)}`;
    if (this.leastDistance(out) > FAR * (size + norm(out)))
      throw new InfeasibleError("sets", `do not meet: ${cause}`);
    throw new NumericalError("sets", `do not meet, or barely do: ${cause}`);
  }

  /** Each correction is a normal of its set, so their sum gives a half-space that holds every common point. How far that is from x. */
  private leastDistance(x: Vector): number {
    const [normal, nearest] = [zerosLike(x), zerosLike(x)];
    let excess = 0;
    for (const [s, member] of this.members.entries()) {
      const own = x.map((entry, i) => entry + (this.corrections as Vector[])[s][i]);
      member.project(own, nearest);
      addScaled(-1, nearest, own);
      addScaled(1, own, normal);
      excess += dot(own, x) - dot(own, nearest);
    }
    return excess / norm(normal);
  }

  contains(point: Vector): boolean {
    return this.members.every((member) => isInside(member, point));
  }
}

/** The points in every one of `sets`, projected on by Dykstra's algorithm. */
export function intersection(sets: readonly ConvexSet[], options: IntersectionOptions = {}): ConvexSet {
  checkSets(sets);
  checkOptions(options, ["tolerance", "maxIterations"]);
  const { tolerance = 1e-12, maxIterations = 100_000 } = options;
  return new Intersection(
    [...sets],
    checkPositive("tolerance", tolerance),
    checkInteger("maxIterations", maxIterations, 1),
  );
}
