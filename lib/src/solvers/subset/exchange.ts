import type { Budget } from "../../core/driver.js";
import type { Random } from "../../core/random.js";
import type { Vector } from "../../linalg/vector.js";
import { largestIndices } from "../../numeric/select.js";
import { type Quadratic, TIE } from "./quadratic.js";
import { Remainder } from "./remainder.js";
import { Tableau } from "./tableau.js";

export interface SubsetRules {
  /** Groups that are in every subset. Sizes count them. */
  readonly fixed?: readonly number[];
  /** For groups of one. */
  readonly nonNegative?: boolean;
}

/** Adding, dropping and swapping groups, each time for the best that a refit would give. */
export class Exchanges {
  readonly fixed: readonly number[];
  private readonly nonNegative: boolean;
  private readonly scratch: Remainder;
  private readonly gains: Vector;
  private readonly tie: number;

  constructor(
    readonly quadratic: Quadratic,
    rules: SubsetRules,
    private readonly budget: Budget,
  ) {
    [this.fixed, this.nonNegative] = [rules.fixed ?? [], rules.nonNegative ?? false];
    this.scratch = new Remainder(quadratic);
    this.gains = new Float64Array(quadratic.groups);
    this.tie = TIE * quadratic.base;
  }

  /** The fixed groups and these. */
  start(groups: readonly number[] = []): Tableau {
    return this.withSignsKept(Tableau.of(this.quadratic, new Set([...this.fixed, ...groups])));
  }

  private withSignsKept(tableau: Tableau): Tableau {
    if (!this.nonNegative) return tableau;
    for (let group = tableau.mostNegative(); group !== undefined; group = tableau.mostNegative())
      tableau.remove(group);
    return tableau;
  }

  private movable({ chosen }: Tableau): number[] {
    return chosen.filter((group) => !this.fixed.includes(group));
  }

  /** The group outside `chosen` that gains the most, if any gains. The gains are left in `gains`. */
  private entrant(remainder: Remainder, chosen: readonly number[]): number | undefined {
    const gains = remainder.gains(this.nonNegative, this.gains);
    for (const group of chosen) gains[group] = 0;
    return largestIndices(gains, 1).find((group) => gains[group] > this.tie);
  }

  /** Forward selection, or backward. It stops short where nothing more is gained. */
  resize(tableau: Tableau, size: number): Tableau {
    while (tableau.chosen.length > size) {
      const groups = this.movable(tableau);
      const values = groups.map((group) => tableau.without(group, this.scratch).value);
      tableau.remove(groups[values.indexOf(Math.min(...values))]);
    }
    this.withSignsKept(tableau);
    // Signs can send groups out again, so the steps are counted.
    for (let steps = 3 * size; tableau.chosen.length < size && steps > 0 && this.budget.remains(); steps--) {
      const group = this.entrant(tableau.remainder, tableau.chosen);
      if (group === undefined) break;
      tableau.add(group);
      this.withSignsKept(tableau);
    }
    return tableau;
  }

  private swapped(tableau: Tableau): Tableau | undefined {
    const limit = tableau.value * (1 - 1e-10) - this.tie;
    const swaps = this.movable(tableau).flatMap((out) => {
      const rest = tableau.without(out, this.scratch);
      const entrant = this.entrant(rest, tableau.chosen);
      if (entrant === undefined) return [];
      const value = rest.value - this.gains[entrant];
      return value < limit ? [{ out, entrant, value }] : [];
    });
    for (const { out, entrant } of swaps.sort((a, b) => a.value - b.value)) {
      const trial = tableau.clone();
      trial.remove(out);
      trial.add(entrant);
      if (this.resize(trial, tableau.chosen.length).value < limit) return trial;
    }
    return undefined;
  }

  /** Makes the best swap until none gains, or the quadratic's work reaches `workLimit`. */
  descend(start: Tableau, workLimit = Infinity): Tableau {
    const seen = new Set<string>();
    let tableau = start;
    while (this.quadratic.work < workLimit && this.budget.remains()) {
      // Rounding could lead in a circle.
      const key = String([...tableau.chosen].sort());
      const next = seen.has(key) ? undefined : this.swapped(tableau);
      if (!next) break;
      seen.add(key);
      tableau = next;
    }
    return tableau;
  }

  /** The same subset with a few groups dropped and one forced in, at random, for a descent that no single swap begins. */
  shaken(tableau: Tableau, random: Random): number[] {
    const groups = this.movable(tableau);
    const dropped = random.sample(groups.length, Math.min(groups.length, random.integer(2, 4)));
    return [...groups.filter((_, k) => !dropped.includes(k)), random.integer(0, this.quadratic.groups - 1)];
  }
}
