import { InfeasibleError, NumericalError } from "../core/errors.js";
import { guardedFunction, type UserFunction, where } from "../linalg/user-function.js";
import { dot, gather, norm, scatter, type Vector } from "../linalg/vector.js";
import { checkSubgradient } from "./check-subgradient.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";
import { Polyhedron } from "./polyhedron.js";

/** A convex function that is finite everywhere. At a kink, `gradient` may write any subgradient. */
export type ConvexFunction = UserFunction;

/** Cuts are moved inwards by this share of the point's size, so that a projection ends, and ends with f ≤ 0. */
const INSET = 1e-12;
/** Where the set is too thin for that they are moved outwards, and a point may lie this far outside it. */
const SLACK = 1e-11;
/** Cuts that meet only this many times the first step away are parallel, but for rounding. */
const FARTHEST = 1e13;
/** The inset follows a growing point up to this factor. Any further, and the slack could hide that the set is empty. */
const MOST_GROWTH = 1e4;
const CUTS_PER_DIMENSION = 1000;

/**
 * The x with f(x) ≤ 0 (Ashour (1)). Every tangent plane of f cuts off points outside the set, so we project onto the cuts
 * and add one until the point is inside. The cuts stay true, so each projection starts from those of the last.
 */
export class SublevelSet implements ConvexSet {
  readonly dimension: number;
  /** On a curved boundary, a point within the inset of it may be off along it by the inset's square root. */
  readonly accuracy: number = Math.sqrt(INSET);
  private readonly outer: Polyhedron;
  private readonly gradient: Vector;
  private thin = false;
  private cuts = 0;
  /** The least value met outside the set. */
  private lowest = Infinity;

  /** @param checked Whether to compare the gradient with the value. A slice of a checked f need not. */
  constructor(
    private readonly f: ConvexFunction,
    private readonly checked = true,
  ) {
    this.dimension = f.dimension;
    this.outer = new Polyhedron(f.dimension);
    this.gradient = new Float64Array(f.dimension);
  }

  /** f(x), and where it is positive the gradient's length. */
  private evaluate(x: Vector): { value: number; slope: number } {
    const value = this.f.value(x);
    if (value <= 0) return { value, slope: 0 };
    if (value === Infinity)
      throw new NumericalError("f.value", `must be finite everywhere, but is Infinity ${where(x)}`);
    this.lowest = Math.min(this.lowest, value);
    this.f.gradient(x, this.gradient);
    return { value, slope: norm(this.gradient) };
  }

  /**
   * Cuts `x` off, just after `evaluate`; false if nothing is left. The gradient is checked at cuts 1, 2, 4 and so on,
   * and before the set is called empty.
   */
  private cutOff(x: Vector, value: number, slope: number): boolean {
    const { f, gradient, checked } = this;
    if (checked && Number.isInteger(Math.log2(++this.cuts))) checkSubgradient(f, x, value, gradient);
    const normal = gradient.map((entry) => entry / slope);
    if (slope > 0 && this.outer.add({ normal, offset: dot(normal, x) - value / slope })) return true;
    if (checked) checkSubgradient(f, x, value, gradient);
    return false;
  }

  /** The projection, or nothing if the set is empty. The next call overwrites it. */
  private nearestTo(point: Vector): Vector | undefined {
    const start = this.evaluate(point);
    if (start.value <= 0) return point;
    const first = Math.max(norm(point), start.slope > 0 ? start.value / start.slope : 0);
    const x = this.outer.nearest;
    let size = first;
    const aim = (): void => this.outer.aim(point, (this.thin ? -INSET : INSET) * size);
    aim();
    for (let left = CUTS_PER_DIMENSION * (this.dimension + 10); left > 0; left--) {
      const { value, slope } = this.evaluate(x);
      if (value <= (this.thin ? 2 * INSET * size * slope : 0)) return x;
      if (!this.cutOff(x, value, slope) || norm(x) > FARTHEST * first) {
        if (this.thin) return undefined;
        this.thin = true;
        aim();
      } else if (norm(x) > 2 * size && size < MOST_GROWTH * first) {
        size = Math.min(norm(x), MOST_GROWTH * first);
        aim();
      }
    }
    throw new NumericalError(
      "f",
      `the projection onto f(x) ≤ 0 stalled at a value of ${this.lowest.toPrecision(4)}; scale the unknowns to like sizes`,
    );
  }

  project(point: Vector, out: Vector): void {
    checkPoint(this.dimension, point, out);
    const nearest = this.nearestTo(point);
    if (nearest === undefined) {
      const evidence = `the least value met is ${this.lowest.toPrecision(7)}`;
      throw new InfeasibleError("f", `the set is empty: no x has f(x) ≤ 0, if f is convex; ${evidence}`);
    }
    out.set(nearest);
  }

  /** Moves x to the nearest point of the set that is zero off `support`; false if there is none. */
  projectOnSupport(x: Vector, support: readonly number[]): boolean {
    if (support.length === 0) return this.contains(x);
    const { f, gradient, dimension } = this;
    const widened = (entries: Vector): Vector => scatter(entries, support, dimension);
    const slice = new SublevelSet(
      {
        dimension: support.length,
        value: (entries) => f.value(widened(entries)),
        gradient(entries, out) {
          f.gradient(widened(entries), gradient);
          out.set(gather(gradient, support));
        },
      },
      false,
    );
    const nearest = slice.nearestTo(gather(x, support));
    slice.outer.discard();
    if (nearest) x.set(widened(nearest));
    return nearest !== undefined;
  }

  contains(point: Vector): boolean {
    const { value, slope } = this.evaluate(point);
    return value <= SLACK * slope * norm(point);
  }
}

/** The x with f(x) ≤ 0, for any convex f. An empty set, or a gradient that is not f's, throws at the first projection. */
export function sublevel(f: ConvexFunction): ConvexSet {
  return new SublevelSet(guardedFunction("f", f));
}
