import { addScaled, type Vector } from "../../linalg/vector.js";
import { DEPENDENT, type Quadratic } from "./quadratic.js";
import { Remainder } from "./remainder.js";

/** One fitted unknown. At the fitted unknowns `row` holds a row of their H⁻¹, and elsewhere that row times H. */
interface Entry {
  readonly group: number;
  readonly unknown: number;
  readonly row: Vector;
  x: number;
}

const copyOf = (entry: Entry): Entry => ({ ...entry, row: entry.row.slice() });

/** The least-squares fit on a changing subset of groups, by the sweep operator. A change costs one pass for each fitted unknown. */
export class Tableau {
  readonly chosen: number[];
  readonly remainder: Remainder;
  private readonly entries: Entry[];

  private constructor(
    readonly quadratic: Quadratic,
    from?: Tableau,
  ) {
    this.chosen = [...(from?.chosen ?? [])];
    this.remainder = new Remainder(quadratic, from?.remainder);
    this.entries = from?.entries.map(copyOf) ?? [];
  }

  static of(quadratic: Quadratic, groups: Iterable<number>): Tableau {
    const tableau = new Tableau(quadratic);
    for (const group of groups) tableau.add(group);
    return tableau;
  }

  clone(): Tableau {
    return new Tableau(this.quadratic, this);
  }

  get value(): number {
    return this.remainder.value;
  }

  /** In the caller's unknowns. */
  solution(): Vector {
    const { size, scales } = this.quadratic;
    const x = new Float64Array(size);
    for (const entry of this.entries) x[entry.unknown] = entry.x * scales[entry.unknown];
    return x;
  }

  /** The group of the most negative unknown, if there is one. */
  mostNegative(): number | undefined {
    return this.entries.filter(({ x }) => x < 0).sort((a, b) => a.x - b.x)[0]?.group;
  }

  /** A column of H, less its part in the span of the subset. */
  residualColumn(j: number): Vector {
    const column = this.quadratic.column(j);
    const rest = column.slice();
    for (const { unknown, row } of this.entries) addScaled(-column[unknown], row, rest);
    for (const { unknown } of this.entries) rest[unknown] = 0;
    this.quadratic.work += this.entries.length * rest.length;
    return rest;
  }

  private enter(group: number, unknown: number): void {
    const { entries, remainder } = this;
    const row = this.residualColumn(unknown);
    const [pivot, pull] = [row[unknown], remainder.pulls[unknown]];
    if (!(pivot > DEPENDENT)) return;
    remainder.update(row, -1 / pivot, pull);
    for (const other of entries) row[other.unknown] = -other.row[unknown];
    row[unknown] = 1;
    for (let j = 0; j < row.length; j++) row[j] /= pivot;
    for (const other of entries) {
      const share = other.row[unknown];
      other.row[unknown] = 0;
      addScaled(-share, row, other.row);
      other.x -= (share * pull) / pivot;
    }
    entries.push({ group, unknown, row, x: pull / pivot });
    this.quadratic.work += entries.length * row.length;
  }

  private enterIndependent(group: number): void {
    const { starts } = this.quadratic;
    for (let j = starts[group]; j < starts[group + 1]; j++)
      if (this.remainder.pivot(group, j) > DEPENDENT && !this.entries.some(({ unknown }) => unknown === j))
        this.enter(group, j);
  }

  add(group: number): void {
    this.chosen.push(group);
    this.enterIndependent(group);
  }

  /** Takes a group's unknowns out of `kept`, which are those whose rows are to stay right, and overwrites their rows. */
  private leave(group: number, kept: Entry[], remainder: Remainder): void {
    let fitted = this.entries.map(({ unknown }) => unknown);
    for (const entry of kept.filter((each) => each.group === group)) {
      const { unknown, row, x } = entry;
      const inverse = row[unknown];
      kept.splice(kept.indexOf(entry), 1);
      for (const other of kept) {
        const share = row[other.unknown] / inverse;
        addScaled(-share, row, other.row);
        other.row[unknown] = -share;
        other.x -= share * x;
      }
      fitted = fitted.filter((j) => j !== unknown);
      for (const j of fitted) row[j] = 0;
      row[unknown] = 1;
      remainder.update(row, 1 / inverse, x);
      this.quadratic.work += kept.length * row.length;
    }
  }

  remove(group: number): void {
    this.chosen.splice(this.chosen.indexOf(group), 1);
    this.leave(group, this.entries, this.remainder);
    // What depended on it may now be needed.
    for (const other of this.chosen) this.enterIndependent(other);
  }

  /** Writes into `out` what would be left without a group. */
  without(group: number, out: Remainder): Remainder {
    out.copyFrom(this.remainder);
    this.leave(group, this.entries.filter((entry) => entry.group === group).map(copyOf), out);
    return out;
  }
}
