import { InfeasibleError, NumericalError } from "../core/errors.js";
import { allowedResidual } from "../core/feasibility.js";
import { checkNonNegative, checkOptions } from "../core/validate.js";
import { ChangeOfVariables } from "../linalg/conditioning/change-of-variables.js";
import { type MatrixInput, toMatrix, type VectorInput } from "../linalg/input.js";
import type { LinearOperator } from "../linalg/operator.js";
import { pin } from "../linalg/pinned/dense.js";
import { columnNorms } from "../linalg/pinned/unit-columns.js";
import { entryColumns, type SparseMatrix, withValues } from "../linalg/sparse.js";
import { type Vector, zerosLike } from "../linalg/vector.js";
import { largestIndices } from "../numeric/select.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";
import { HingeDual, LOSING, SAFE } from "./hinge-dual.js";
import { marginMatrix, meanHinge, toSigns } from "./margins.js";

/** A margin this near to 1 is on either side. */
const MARGIN_TOLERANCE = 1e-10;
/** Examples released for each pass over the data, which costs more than a release. */
const BATCH = 16;
/** Up to this many features, all are made orthogonal before the set is called empty. Of more, only the last is taken out. */
const FEW_FEATURES = 64;

/** The weights whose mean hinge loss is at most ε (Ashour (26)). Each projection starts from the last one's active set. */
export class HingeLossSet implements ConvexSet {
  readonly dimension: number;
  private readonly operator: LinearOperator;
  private readonly dual: HingeDual;
  private readonly margins: Vector;

  /** @param A Maps weights to margins. */
  constructor(
    readonly A: SparseMatrix,
    readonly epsilon: number,
  ) {
    this.dimension = A.columns;
    this.operator = pin(A);
    this.dual = new HingeDual(A.transposed());
    this.margins = new Float64Array(A.rows);
  }

  /** Leaves the margins of `point` in `margins`. */
  private isWithin(point: Vector, allowance: number): boolean {
    const { margins } = this;
    this.operator.apply(point, margins);
    let loss = 0;
    for (let i = 0; i < margins.length; i++) loss += Math.max(0, 1 - margins[i]);
    return !(loss > allowance + MARGIN_TOLERANCE * 1e-2);
  }

  project(point: Vector, out: Vector): void {
    checkPoint(this.dimension, point, out);
    const { dual, margins } = this;
    const allowance = this.epsilon * margins.length;
    if (this.isWithin(point, allowance)) {
      out.set(point);
      return;
    }
    if (!dual.rescaleFor(point, allowance)) dual.reset(point, margins, 0);
    this.settle(point, this.epsilon);
    out.set(dual.w);
  }

  /**
   * Minimises ‖out − point‖² + excess²/softness subject to a mean loss of at most bound + excess, and returns the excess.
   * It starts from the active set of the weights `near`, so the result owes nothing to earlier calls.
   */
  projectSoftly(point: Vector, near: Vector, bound: number, softness: number, out: Vector): number {
    checkPoint(this.dimension, point, near);
    const { dual, margins } = this;
    if (this.isWithin(point, bound * margins.length)) {
      out.set(point);
      return 0;
    }
    this.operator.apply(near, margins);
    dual.reset(point, margins, 0);
    for (let i = 0; i < margins.length; i++)
      if (Math.abs(margins[i] - 1) < 10 * MARGIN_TOLERANCE) dual.release(i);
    this.settle(point, bound, softness * margins.length ** 2);
    out.set(dual.w);
    return softness * margins.length * dual.price;
  }

  private settle(point: Vector, bound: number, softness = 0): void {
    const outcome = this.ascend(point, bound, softness);
    if (outcome === "inside") return;
    if (outcome === "empty" && this.isEmptyInAnyUnits(bound))
      throw new InfeasibleError(
        "epsilon",
        `${bound} is unreachable; no weights have so small a mean hinge loss`,
      );
    throw new NumericalError(
      "X",
      "the projection onto the hinge-loss set stalled; centre the features, and scale them to like sizes",
    );
  }

  private ascend(point: Vector, bound: number, softness = 0): "inside" | "empty" | "stalled" {
    for (let rounds = 1000 + 50 * this.margins.length; rounds > 0; rounds--) {
      if (!this.dual.ascend(point, bound * this.margins.length, softness)) {
        this.dual.price = 0;
        return "empty";
      }
      if (!this.releaseMisplaced()) return "inside";
    }
    return "stalled";
  }

  /** Offsets and units can make the set look empty. No change of the unknowns makes it so, and it is asked again in kinder ones. */
  private isEmptyInAnyUnits(bound: number): boolean {
    const { dimension, margins } = this;
    const columns = dimension <= FEW_FEATURES ? [...Array(dimension).keys()] : [dimension - 1];
    const A = new ChangeOfVariables(this.A, { columns }).matrix as SparseMatrix;
    const lengths = columnNorms(A);
    const columnOf = entryColumns(A.columnStarts);
    const kinder = new HingeLossSet(
      withValues(
        A,
        A.values.map((value, k) => value / (lengths[columnOf[k]] || 1)),
      ),
      bound,
    );
    const origin = new Float64Array(dimension);
    kinder.dual.reset(origin, zerosLike(margins), 0);
    return kinder.ascend(origin, bound) === "empty";
  }

  /** Releases the examples furthest on the wrong side of the margin for their state; false if there are none. */
  private releaseMisplaced(): boolean {
    const { dual, margins: misplacement } = this;
    this.operator.apply(dual.w, misplacement);
    for (let i = 0; i < misplacement.length; i++) {
      const side = dual.state[i] === SAFE ? 1 : dual.state[i] === LOSING ? -1 : 0;
      misplacement[i] = side * (1 - misplacement[i]) - MARGIN_TOLERANCE;
    }
    const candidates = largestIndices(misplacement, BATCH);
    for (let c = 0, released = false; c < candidates.length; c++) {
      if (dual.release(candidates[c])) released = true;
      else if (!released) {
        dual.exchange(candidates[c]);
        break;
      }
    }
    return candidates.length > 0;
  }

  contains(point: Vector): boolean {
    return meanHinge(this.A, point) <= allowedResidual(this.epsilon, 1);
  }
}

/** The w with mean (1 − yᵢ·⟨xᵢ, w⟩)⁺ ≤ epsilon, for labels ±1. With `bias`, w has one more entry, the last. */
export function hingeLoss(
  X: MatrixInput,
  y: VectorInput,
  epsilon: number,
  options: { bias?: boolean } = {},
): ConvexSet {
  checkOptions(options, ["bias"]);
  const features = toMatrix("X", X);
  const A = marginMatrix(features, toSigns("y", y, features.rows), options.bias === true);
  return new HingeLossSet(A, checkNonNegative("epsilon", epsilon));
}
