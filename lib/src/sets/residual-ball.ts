import { InfeasibleError, unreachableEpsilon } from "../core/errors.js";
import { allowedResidual } from "../core/feasibility.js";
import { checkNonNegative } from "../core/validate.js";
import { accurateResidual } from "../linalg/accurate-product.js";
import { checkOperator } from "../linalg/check-operator.js";
import { DenseMatrix } from "../linalg/dense.js";
import { gradedSvd } from "../linalg/factor/graded-svd.js";
import {
  isMatrix,
  type Matrix,
  type OperatorInput,
  toDense,
  toOperator,
  toSizedVector,
  type VectorInput,
} from "../linalg/input.js";
import { type LinearOperator, residualOf, transposedTimes } from "../linalg/operator.js";
import { pin } from "../linalg/pinned/dense.js";
import { columnNorms } from "../linalg/pinned/unit-columns.js";
import { combine, norm, type Vector } from "../linalg/vector.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";
import { LargeResidualBall } from "./large-residual-ball.js";

/** A sparse matrix or an operator is read whole up to this many entries (8 MiB), where an SVD takes seconds. */
const FACTORED_ENTRIES = 2 ** 20;

/** The error for a bound below the least residual. */
type Refusal = (least: number) => Error;

function refusalOf(epsilon: number): Refusal {
  return (least) => unreachableEpsilon(epsilon, least, "residual");
}

/** The ν with Σcᵢ²/(1 + ν·sᵢ²)² = radius². Newton on the reciprocal norm, which is concave, rises to it. */
function multiplier(c: Vector, s: Vector, radius: number): number {
  let nu = 0;
  for (let step = 0; step < 200; step++) {
    let squares = 0;
    let slope = 0;
    for (let i = 0; i < c.length; i++) {
      const shrink = 1 / (1 + nu * s[i] * s[i]);
      const term = ((c[i] * shrink) / radius) ** 2;
      squares += term;
      slope += term * shrink * s[i] * s[i];
    }
    const excess = Math.sqrt(squares) - 1;
    if (excess <= 1e-14) break;
    nu += (excess * squares) / slope;
  }
  return nu;
}

/** ‖Ax − b‖₂ ≤ ε. One SVD turns each projection into two products and a scalar equation. */
export class ResidualBall implements ConvexSet {
  readonly dimension: number;
  /** Of the columns. */
  readonly lengths: Vector;
  private readonly basis: LinearOperator;
  /** The singular values, Uᵀb and the radius within A's range, all over the largest singular value. */
  private readonly values: Vector;
  private readonly target: Vector;
  private readonly radius: number;
  private readonly allowed: number;
  /** Whether the columns' units lie so far apart that products cancel. */
  readonly graded: boolean;
  private readonly coordinates: Vector;
  private readonly move: Vector;

  constructor(
    readonly A: Matrix,
    readonly b: Vector,
    readonly epsilon: number,
    unreachable: Refusal = refusalOf(epsilon),
  ) {
    this.lengths = columnNorms(A);
    const { U: range, values, V, graded } = gradedSvd(toDense(A), this.lengths);
    const rank = values.length;
    this.graded = graded;
    const inRange = transposedTimes(range, b);
    const least = rank === A.rows ? 0 : norm(residualOf(range, inRange, b));
    this.allowed = allowedResidual(epsilon, norm(b));
    if (least > this.allowed) throw unreachable(least);
    this.dimension = A.columns;
    this.basis = pin(V.transposed());
    this.values = values.map((value) => value / values[0]);
    this.target = inRange.map((entry) => entry / values[0]);
    this.radius =
      epsilon > least && rank > 0 ? (epsilon * Math.sqrt(1 - (least / epsilon) ** 2)) / values[0] : 0;
    this.coordinates = new Float64Array(rank);
    this.move = new Float64Array(A.columns);
  }

  project(point: Vector, out: Vector): void {
    checkPoint(this.dimension, point, out);
    this.moveInside(point, out);
    // The first move leaves its own rounding in the entries of long columns, where it counts for much.
    if (this.graded) this.moveInside(out, out);
  }

  private moveInside(point: Vector, out: Vector): void {
    const { coordinates: c, values: s, radius } = this;
    this.basis.apply(point, c);
    for (let i = 0; i < c.length; i++) c[i] = s[i] * c[i] - this.target[i];
    const size = norm(c);
    if (size <= radius) {
      out.set(point);
      return;
    }
    const inverse = radius > 1e-100 * size ? 1 / multiplier(c, s, radius) : 0;
    for (let i = 0; i < c.length; i++) c[i] *= s[i] / (inverse + s[i] * s[i]);
    this.basis.applyTransposed(c, this.move);
    combine(1, point, -1, this.move, out);
  }

  contains(point: Vector): boolean {
    return (
      norm(this.graded ? accurateResidual(this.A, point, 0, this.b) : residualOf(this.A, point, this.b)) <=
      this.allowed
    );
  }
}

function ballOf(given: OperatorInput, b: VectorInput, bound: number, unreachable: Refusal): ConvexSet {
  const A = toOperator("A", given);
  if (!isMatrix(A)) checkOperator("A", A);
  const target = toSizedVector("b", b, A.rows, `A has ${A.rows} rows`);
  const epsilon = checkNonNegative("epsilon", bound);
  const factored = (): ConvexSet =>
    new ResidualBall(isMatrix(A) ? A : toDense(A), target, epsilon, unreachable);
  return A instanceof DenseMatrix || A.rows * A.columns <= FACTORED_ENTRIES
    ? factored()
    : new LargeResidualBall(A, target, epsilon, { factored, unreachable });
}

/** Whether `set` is ‖Ax − b‖₂ ≤ ε, in either form. */
export function boundsResidual(set: ConvexSet | undefined): set is ResidualBall | LargeResidualBall {
  return set instanceof ResidualBall || set instanceof LargeResidualBall;
}

/** ‖Ax − b‖₂ ≤ epsilon */
export function residualBall(A: OperatorInput, b: VectorInput, epsilon: number): ConvexSet {
  return ballOf(A, b, epsilon, refusalOf(epsilon));
}

/** Ax = b. Rows may depend on each other, as long as they agree. */
export function affine(A: OperatorInput, b: VectorInput): ConvexSet {
  const cause = "Ax = b has no solution; the smallest residual is";
  return ballOf(A, b, 0, (least) => new InfeasibleError("b", `${cause} ${least.toPrecision(7)}`, least));
}
