import type { Budget } from "../../core/driver.js";
import type { Random } from "../../core/random.js";
import { type Quadratic, TIE } from "./quadratic.js";
import { Tableau } from "./tableau.js";

export interface SubsetRules {
  /** Groups that are in every subset. Sizes count them. */
  readonly fixed?: readonly number[];
  /** For groups of one. */
  readonly nonNegative?: boolean;
}

/** A number that tells subsets apart, whatever the order of their groups. */
function keyOf(groups: readonly number[]): number {
  let key = 0;
  for (const group of groups) {
    const mixed = Math.imul(group + 1, 0x9e3779b1);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
    key += (again ^ (again >>> 13)) >>> 0;
  }
  return key;
}

/** Adding, dropping and swapping groups, each time for the best that a refit would give. Tableaus are changed in place. */
export class Exchanges {
  readonly fixed: readonly number[];
  private readonly nonNegative: boolean;
  private readonly tie: number;
  /** The subsets whose swaps have been looked at. */
  private readonly seen = new Set<number>();

  constructor(
    readonly quadratic: Quadratic,
    rules: SubsetRules,
    private readonly budget: Budget,
  ) {
    [this.fixed, this.nonNegative] = [rules.fixed ?? [], rules.nonNegative ?? false];
    this.tie = TIE * quadratic.base;
  }

  /** The fixed groups and these. @param reused A tableau to overwrite. */
  start(groups: readonly number[] = [], reused?: Tableau): Tableau {
    const all = new Set([...this.fixed, ...groups]);
    return this.withSignsKept(reused?.reset(all) ?? Tableau.of(this.quadratic, all));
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

  /** Forward selection, or backward. It stops short where nothing more is gained. */
  resize(tableau: Tableau, size: number): Tableau {
    while (tableau.chosen.length > size) {
      const groups = this.movable(tableau);
      const values = groups.map((group) => tableau.valueWithout(group));
      tableau.remove(groups[values.indexOf(Math.min(...values))]);
    }
    this.withSignsKept(tableau);
    // Signs can send groups out again, so the steps are counted.
    for (let steps = 3 * size; tableau.chosen.length < size && steps > 0 && this.budget.remains(); steps--) {
      const entrant = tableau.entrant(this.nonNegative, this.tie, Infinity);
      if (!entrant) break;
      tableau.add(entrant.group);
      this.withSignsKept(tableau);
    }
    return tableau;
  }

  /** Makes the best swap, if any gains. */
  private swap(tableau: Tableau): boolean {
    const limit = tableau.value * (1 - 1e-10) - this.tie;
    const swaps: { out: number; group: number; value: number }[] = [];
    for (const out of this.movable(tableau)) {
      const entrant = tableau.entrant(this.nonNegative, this.tie, limit, out);
      if (entrant) swaps.push({ out, group: entrant.group, value: entrant.value });
    }
    const before = tableau.chosen.slice();
    while (swaps.length > 0) {
      let best = 0;
      for (let k = 1; k < swaps.length; k++) if (swaps[k].value < swaps[best].value) best = k;
      tableau.remove(swaps[best].out);
      tableau.add(swaps[best].group);
      if (this.resize(tableau, before.length).value < limit) return true;
      // Signs or rounding have broken its promise.
      tableau.reset(before);
      swaps.splice(best, 1);
    }
    return false;
  }

  /**
   * Makes the best swap until none gains, or the quadratic's work reaches `workLimit`. It also ends at a subset that it
   * or an earlier descent has passed, as the way on from there is known.
   */
  descend(tableau: Tableau, workLimit = Infinity): Tableau {
    while (this.quadratic.work < workLimit && this.budget.remains()) {
      const key = keyOf(tableau.chosen);
      if (this.seen.has(key)) break;
      this.seen.add(key);
      if (!this.swap(tableau)) break;
    }
    return tableau;
  }

  /**
   * Adds up to `most` groups, until swapping any of the tableau's first groups for an outsider would lose `margin` times what one more
   * group could gain. Then those groups have no rivals but the added ones, which it returns; undefined if it does not get there.
   */
  rivals(tableau: Tableau, most: number, margin: number): number[] | undefined {
    const { nonNegative, tie } = this;
    const [members, added] = [this.movable(tableau), [] as number[]];
    for (;;) {
      const next = tableau.entrant(nonNegative, tie, Infinity);
      if (!next) return undefined;
      const limit = tableau.value + margin * (tableau.value - next.value);
      const isSafe = (out: number): boolean =>
        tableau.valueWithout(out) > limit && !tableau.entrant(nonNegative, tie, limit, out);
      if (members.every(isSafe)) return added;
      if (added.length === most || nonNegative || !this.budget.remains()) return undefined;
      added.push(next.group);
      tableau.add(next.group);
    }
  }

  /**
   * Drops a few groups and forces one in, at random, for a descent that no single swap begins.
   * @param among The groups that may be forced in, if not all.
   */
  shake(tableau: Tableau, random: Random, among?: readonly number[]): Tableau {
    const groups = this.movable(tableau);
    for (const k of random.sample(groups.length, Math.min(groups.length, random.integer(2, 4))))
      tableau.remove(groups[k]);
    const drawn = random.integer(0, (among?.length ?? this.quadratic.groups) - 1);
    const forced = among?.[drawn] ?? drawn;
    if (!tableau.chosen.includes(forced)) tableau.add(forced);
    return this.withSignsKept(tableau);
  }
}
