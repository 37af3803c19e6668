import type { Design } from "../../linalg/pinned/design.js";
import { lpSum, sum, type Vector } from "../../linalg/vector.js";
import { FreeEntries } from "./free-entries.js";

function isEven(values: Vector): boolean {
  const [first, n] = [values[0], values.length];
  for (let j = 0; j < n; j++) if (values[j] !== first) return false;
  return true;
}

/** Free entries that know when all columns have one length and one cost. Looking each up would miss the cache. */
export class PricedEntries extends FreeEntries {
  private readonly allSquares: Vector;
  private readonly evenLengths: boolean;
  private alike = false;

  constructor(design: Design) {
    super(design);
    this.allSquares = design.squares;
    this.evenLengths = isEven(design.squares);
  }

  setCosts(costs: Vector): void {
    [this.allCosts, this.alike] = [costs, this.evenLengths && isEven(costs)];
    this.describe();
  }

  /** The sum of all columns' lengths over that of their costs. */
  lengthPerCost(): number {
    const { allCosts, allSquares } = this;
    return this.alike ? Math.sqrt(allSquares[0]) / allCosts[0] : lpSum(allSquares, 0.5) / sum(allCosts);
  }

  override describe(first = 0): void {
    if (this.alike) {
      this.costs.fill(this.allCosts[0], first, this.count);
      this.squares.fill(this.allSquares[0], first, this.count);
    } else super.describe(first);
  }

  override leastUnlistedCost(): number {
    return this.alike && this.count < this.allCosts.length ? this.allCosts[0] : super.leastUnlistedCost();
  }
}
