import type { Vector } from "../../linalg/vector.js";
import type { Terms } from "../../penalties/terms.js";
import { slopeOf } from "../shared/duality-gap.js";

/** Vectors of one length in one array, since allocating takes longer than a small step's arithmetic. */
export function vectors(count: number, length: number): Vector[] {
  const all = new Float64Array(count * length);
  const each: Vector[] = [];
  for (let k = 0; k < count; k++) each.push(all.subarray(k * length, (k + 1) * length));
  return each;
}

/** The entries that a Newton step may move, and what it knows of each. */
export class WorkingSet {
  readonly entries: Vector;
  /** Minus the loss's gradient. */
  readonly pulls: Vector;
  /** The loss's curvature along each entry. */
  readonly curvatures: Vector;
  /** The slope of each entry's penalty. */
  readonly prices: Vector;
  /** What each pull's breach is measured against. */
  readonly units: Vector;
  /** A step's model has each entry times this. */
  readonly scales: Vector;
  /** Where a step's model has its minimum, and the model's pulls, prices and units on the way there. */
  readonly goal: Vector;
  readonly goalPulls: Vector;
  readonly goalPrices: Vector;
  readonly goalUnits: Vector;
  /** The last step, and the pulls before it. */
  readonly step: Vector;
  readonly pullsBefore: Vector;
  /** For any short use. */
  readonly spare: Vector[];

  constructor(readonly members: Int32Array) {
    [
      this.entries,
      this.pulls,
      this.curvatures,
      this.scales,
      this.goalUnits,
      this.prices,
      this.units,
      this.goal,
      this.goalPulls,
      this.goalPrices,
      this.step,
      this.pullsBefore,
      ...this.spare
    ] = vectors(15, members.length);
  }

  /** The penalty at the members' values `at`. */
  penalty(terms: Terms, lambda: number, at: Vector): number {
    let total = 0;
    for (let a = 0; a < at.length; a++) if (at[a] !== 0) total += terms.value(this.members[a], at[a], lambda);
    return total;
  }

  /** out ← the penalty's slopes at the members' values `at`. */
  slopes(terms: Terms, lambda: number, at: Vector, out: Vector): void {
    for (let a = 0; a < at.length; a++) out[a] = slopeOf(terms, this.members[a], at[a], lambda);
  }

  /** The largest breach of the optimality conditions, over its unit. */
  breach(): number {
    const { entries, pulls, prices, units } = this;
    let largest = 0;
    for (let a = 0; a < entries.length; a++) {
      const breach =
        entries[a] === 0
          ? Math.abs(pulls[a]) - prices[a]
          : Math.abs(pulls[a] - prices[a] * Math.sign(entries[a]));
      if (breach > 0) largest = Math.max(largest, breach / units[a]);
    }
    return largest;
  }
}
