import { InputError } from "../core/errors.js";
import type { OperatorInput } from "../linalg/input.js";
import type { LinearOperator } from "../linalg/operator.js";
import type { Vector } from "../linalg/vector.js";
import { toOrthonormal } from "../transforms/inverse.js";
import { type ConvexSet, checkPoint, checkSet, isInside } from "./convex-set.js";

export class TransformedSet implements ConvexSet {
  readonly dimension: number;
  private image: Vector | undefined;

  constructor(
    readonly transform: LinearOperator,
    readonly inner: ConvexSet,
  ) {
    this.dimension = inner.dimension;
  }

  get accuracy(): number | undefined {
    return this.inner.accuracy;
  }

  private imageOf(point: Vector): Vector {
    this.image ??= new Float64Array(this.dimension);
    this.transform.apply(point, this.image);
    return this.image;
  }

  project(point: Vector, out: Vector): void {
    checkPoint(this.dimension, point, out);
    const image = this.imageOf(point);
    this.inner.project(image, image);
    this.transform.applyTransposed(image, out);
  }

  contains(point: Vector): boolean {
    return isInside(this.inner, this.imageOf(point));
  }
}

/** The x with W·x in `set`, for an orthonormal W. Sets made with the same W share its products in a solver. */
export function through(W: OperatorInput, set: ConvexSet): ConvexSet {
  checkSet("set", set);
  const transform = toOrthonormal("W", W);
  if (transform.rows !== set.dimension)
    throw new InputError("W", `has ${transform.rows} rows, but the set has dimension ${set.dimension}`);
  return new TransformedSet(transform, set);
}
