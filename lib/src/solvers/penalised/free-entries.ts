import { appendLarge, type SparseProducts, throughFullProducts } from "../../linalg/listed-products.js";
import type { Design } from "../../linalg/pinned/design.js";
import type { Vector } from "../../linalg/vector.js";

/**
 * The entries of x that are nonzero or want to be, as lists that go together. With all that a step needs
 * copied here, it reads memory in order and never passes over the whole of x.
 */
export class FreeEntries {
  count = 0;
  readonly indices: Int32Array;
  /** Their correlations with the residual. */
  readonly pulls: Vector;
  values: Vector = new Float64Array(0);
  /** Their values after the step on offer. */
  offer: Vector = new Float64Array(0);
  /** How far they moved at the last step. */
  strides: Vector = new Float64Array(0);
  costs: Vector = new Float64Array(0);
  squares: Vector = new Float64Array(0);
  /** Those of every column, which `describe` copies from. */
  allCosts: Vector = new Float64Array(0);
  private readonly isListed: Uint8Array;
  private readonly products: SparseProducts;

  constructor(private readonly design: Design) {
    this.indices = new Int32Array(design.columns);
    this.pulls = new Float64Array(design.columns);
    this.isListed = new Uint8Array(design.columns);
    this.products = design.sparseProducts ?? throughFullProducts(design);
  }

  listNonzeros(x: Vector): void {
    this.count = 0;
    this.growTo(appendLarge(x, 0, 0, this.indices, this.pulls));
    this.values.set(this.pulls.subarray(0, this.count));
  }

  /** Copies the columns' costs and squares, from the `first` listed on. */
  describe(first = 0): void {
    const { indices, costs, squares, count, allCosts } = this;
    const allSquares = this.design.squares;
    for (let c = first; c < count; c++) {
      costs[c] = allCosts[indices[c]];
      squares[c] = allSquares[indices[c]];
    }
  }

  /** 0 if every entry is listed. */
  leastUnlistedCost(): number {
    const { indices, count, allCosts, isListed } = this;
    for (let c = 0; c < count; c++) isListed[indices[c]] = 1;
    let least = Infinity;
    for (let j = 0; j < allCosts.length; j++) if (allCosts[j] < least && !isListed[j]) least = allCosts[j];
    isListed.fill(0);
    return least < Infinity ? least : 0;
  }

  /** Takes off the list the zeros that cost at least `leastCost`. */
  dropZeros(leastCost: number): void {
    const { indices, values, strides, costs, squares, count } = this;
    let kept = 0;
    for (let c = 0; c < count; c++) {
      indices[kept] = indices[c];
      values[kept] = values[c];
      strides[kept] = strides[c];
      costs[kept] = costs[c];
      squares[kept] = squares[c];
      kept += +(values[c] !== 0) | +(costs[c] < leastCost);
    }
    this.count = kept;
  }

  /** Brings the pulls up to date, and lists every other entry that pulls harder than `level`. */
  admitFrom(residual: Vector, level: number): void {
    this.growTo(this.products.applyTransposed(residual, level, this.count, this.indices, this.pulls));
  }

  /** The same for an empty list, from correlations that are already known. */
  startFrom(correlations: Vector, level: number): void {
    this.growTo(appendLarge(correlations, level, 0, this.indices, this.pulls));
  }

  private growTo(count: number): void {
    const first = this.count;
    this.count = count;
    if (count > this.values.length) {
      for (const name of ["values", "offer", "strides", "costs", "squares"] as const) {
        const longer = new Float64Array(Math.min(2 * count, this.indices.length));
        longer.set(this[name]);
        this[name] = longer;
      }
    }
    this.values.fill(0, first, count);
    this.strides.fill(0, first, count);
    this.describe(first);
  }

  /** out ← A·x, after the step on offer. */
  imageOfOffer(out: Vector): void {
    this.products.apply(this.count, this.indices, this.offer, out);
  }

  /** Takes the step on offer, here and in x, and counts the nonzeros. */
  move(x: Vector): number {
    const { indices, values, offer, strides, count } = this;
    let nonzeros = 0;
    for (let c = 0; c < count; c++) {
      strides[c] = offer[c] - values[c];
      x[indices[c]] = values[c] = offer[c];
      nonzeros += +(offer[c] !== 0);
    }
    return nonzeros;
  }
}
