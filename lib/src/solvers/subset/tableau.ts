import { TableauRows } from "../../linalg/pinned/tableau-rows.js";
import type { Vector } from "../../linalg/vector.js";
import { pooledZeros } from "../../numeric/pooled.js";
import { DEPENDENT, type Quadratic } from "./quadratic.js";
import { WideGroups } from "./wide-groups.js";

// The rows. What is left of the pulls, and of H's diagonal, tells what each other unknown would gain.
const [PULLS, PIVOTS] = [0, 1];
/** A pivot above its floor may enter alone. Those of the chosen groups, and of wide ones, are infinite. */
const FLOORS = 2;
/** Room for a factor for each fitted unknown, and for the first two rows as they would be without a group. */
const [SHARES, TRIAL] = [3, 4];
/** From here, one for each fitted unknown. At the fitted unknowns it holds a row of their H⁻¹, and elsewhere that row times H. */
const FITTED = 6;
const FIRST_ROOM = 18;

/** A group that could come in, and the value then. */
export interface Entrant {
  readonly group: number;
  readonly value: number;
}

/** The least-squares fit on a changing subset of groups, by the sweep operator. A change costs one pass for each fitted unknown. */
export class Tableau {
  chosen: number[] = [];
  value = 0;
  /** The fitted unknowns and their values, in the order of their rows. */
  private unknowns: number[] = [];
  private x: number[] = [];
  private readonly rows: TableauRows;
  private readonly wide: WideGroups;
  private readonly trial: WideGroups;

  private constructor(readonly quadratic: Quadratic) {
    this.rows = new TableauRows(quadratic.size, FITTED + FIRST_ROOM);
    this.wide = new WideGroups(quadratic);
    this.trial = new WideGroups(quadratic);
  }

  static of(quadratic: Quadratic, groups: Iterable<number>): Tableau {
    return new Tableau(quadratic).reset(groups);
  }

  /** Fits these groups afresh, without the rounding that changes pile up. */
  reset(groups: Iterable<number>): this {
    const { size, base, pulls, diagonal, blocks, wide, starts } = this.quadratic;
    const rows = this.rows.open();
    rows.set(pulls, PULLS * size);
    rows.set(diagonal, PIVOTS * size);
    rows.fill(DEPENDENT, FLOORS * size, (FLOORS + 1) * size);
    for (const g of wide) rows.fill(Infinity, FLOORS * size + starts[g], FLOORS * size + starts[g + 1]);
    this.wide.blocks.set(blocks);
    [this.chosen, this.unknowns, this.x, this.value] = [[], [], [], base];
    for (const group of groups) this.add(group);
    return this;
  }

  copyFrom(other: Tableau): this {
    this.rows.copyFrom(other.rows, FITTED + other.unknowns.length);
    this.wide.blocks.set(other.wide.blocks);
    this.chosen = other.chosen.slice();
    this.unknowns = other.unknowns.slice();
    this.x = other.x.slice();
    this.value = other.value;
    return this;
  }

  /** Gives up the memory; it must not be changed or asked for gains again. */
  discard(): void {
    this.rows.discard();
  }

  /** In the caller's unknowns. */
  solution(): Vector {
    const { size, scales } = this.quadratic;
    const x = new Float64Array(size);
    for (const [e, j] of this.unknowns.entries()) x[j] = this.x[e] * scales[j];
    return x;
  }

  /**
   * The same for the listed unknowns, pooled.
   * @param entrant One of them, which is taken as if it had entered.
   */
  solutionOn(list: Int32Array, entrant?: number): Vector {
    const { size, scales } = this.quadratic;
    const [rows, x] = [this.rows.open(), pooledZeros(list.length)];
    const move = entrant === undefined ? 0 : rows[PULLS * size + entrant] / rows[PIVOTS * size + entrant];
    for (let c = 0; c < list.length; c++) {
      const e = this.unknowns.indexOf(list[c]);
      if (e >= 0) x[c] = (this.x[e] - move * rows[(FITTED + e) * size + (entrant ?? 0)]) * scales[list[c]];
      else if (list[c] === entrant) x[c] = move * scales[entrant];
    }
    return x;
  }

  /** The group of the most negative unknown, if there is one. */
  mostNegative(): number | undefined {
    const least = Math.min(...this.x);
    return least < 0 ? this.quadratic.owners[this.unknowns[this.x.indexOf(least)]] : undefined;
  }

  /** What is left of an unknown's pull. */
  pull(j: number): number {
    return this.rows.open()[PULLS * this.quadratic.size + j];
  }

  /** Writes column j of H, less its part in the span of the subset, into the row after the last. */
  private project(j: number): Vector {
    const { unknowns, quadratic } = this;
    const { size } = quadratic;
    const count = unknowns.length;
    const column = quadratic.column(j);
    const rows = this.rows.open(FITTED + count + 1);
    const rest = (FITTED + count) * size;
    rows.set(column, rest);
    for (let e = 0; e < count; e++) rows[SHARES * size + e] = column[unknowns[e]];
    this.rows.subtractEach(FITTED, count, SHARES, FITTED + count);
    for (let e = 0; e < count; e++) rows[rest + unknowns[e]] = 0;
    quadratic.work += count * size;
    return rows;
  }

  /** A column of H, less its part in the span of the subset. */
  residualColumn(j: number): Vector {
    const { size } = this.quadratic;
    const rest = (FITTED + this.unknowns.length) * size;
    return this.project(j).slice(rest, rest + size);
  }

  /** An unknown enters or leaves: H gains `weight`·vvᵀ, and the rest follows from its `pull`. Returns the change in value. */
  private update(rows: Vector, pulls: number, v: number, weight: number, pull: number): number {
    const { quadratic } = this;
    this.rows.update(pulls, v, weight * pull, weight);
    (pulls === PULLS ? this.wide : this.trial).update(rows, v * quadratic.size, weight);
    quadratic.work += quadratic.updateWork;
    return weight * pull * pull;
  }

  private enter(unknown: number): void {
    const { unknowns, x, quadratic } = this;
    const { size } = quadratic;
    const count = unknowns.length;
    const rows = this.project(unknown);
    const own = (FITTED + count) * size;
    const pivot = rows[own + unknown];
    const pull = rows[PULLS * size + unknown];
    if (!(pivot > DEPENDENT)) return;
    this.value += this.update(rows, PULLS, FITTED + count, -1 / pivot, pull);
    for (let e = 0, at = FITTED * size + unknown; e < count; e++, at += size) {
      const share = rows[at];
      rows[own + unknowns[e]] = -share;
      rows[SHARES * size + e] = share;
      rows[at] = 0;
      x[e] -= (share * pull) / pivot;
    }
    rows[own + unknown] = 1;
    for (let j = own, end = own + size, inverse = 1 / pivot; j < end; j++) rows[j] *= inverse;
    this.rows.subtractFromEach(FITTED, count, SHARES, FITTED + count);
    unknowns.push(unknown);
    x.push(pull / pivot);
    quadratic.work += (count + 1) * size;
  }

  private enterIndependent(group: number): void {
    const { starts, size } = this.quadratic;
    for (let j = starts[group]; j < starts[group + 1]; j++)
      if (this.rows.open()[PIVOTS * size + j] > DEPENDENT && !this.unknowns.includes(j)) this.enter(j);
  }

  private setFloor(group: number, floor: number): void {
    const { quadratic } = this;
    if (quadratic.widthOf(group) === 1)
      this.rows.open()[FLOORS * quadratic.size + quadratic.starts[group]] = floor;
  }

  add(group: number): void {
    this.chosen.push(group);
    this.setFloor(group, Infinity);
    this.enterIndependent(group);
  }

  /**
   * Takes the last of `unknowns` out of the fit. Their rows begin at `first`, and `pulls` is the row to update.
   * Returns the rise in value.
   */
  private leave(rows: Vector, first: number, unknowns: number[], x: number[], pulls: number): number {
    const { size } = this.quadratic;
    const unknown = unknowns.pop() as number;
    const value = x.pop() as number;
    const count = unknowns.length;
    const own = (first + count) * size;
    const inverse = rows[own + unknown];
    for (let e = 0; e < count; e++) rows[SHARES * size + e] = rows[own + unknowns[e]] / inverse;
    this.rows.subtractFromEach(first, count, SHARES, first + count);
    for (let e = 0; e < count; e++) {
      const share = rows[SHARES * size + e];
      rows[(first + e) * size + unknown] = -share;
      rows[own + unknowns[e]] = 0;
      x[e] -= share * value;
    }
    rows[own + unknown] = 1;
    this.quadratic.work += count * size;
    return this.update(rows, pulls, first + count, 1 / inverse, value);
  }

  remove(group: number): void {
    const { chosen, unknowns, x, quadratic } = this;
    const { size, starts } = quadratic;
    chosen.splice(chosen.indexOf(group), 1);
    this.setFloor(group, DEPENDENT);
    const rows = this.rows.open();
    for (let j = starts[group]; j < starts[group + 1]; j++) {
      const e = unknowns.indexOf(j);
      if (e < 0) continue;
      // Its row changes places with the last.
      const last = unknowns.length - 1;
      rows.copyWithin(TRIAL * size, (FITTED + e) * size, (FITTED + e + 1) * size);
      rows.copyWithin((FITTED + e) * size, (FITTED + last) * size, (FITTED + last + 1) * size);
      rows.copyWithin((FITTED + last) * size, TRIAL * size, (TRIAL + 1) * size);
      [unknowns[e], unknowns[last], x[e], x[last]] = [unknowns[last], j, x[last], x[e]];
      this.value += this.leave(rows, FITTED, unknowns, x, PULLS);
    }
    // What depended on it may now be needed.
    if (chosen.reduce((count, g) => count + quadratic.widthOf(g), 0) > unknowns.length)
      for (const other of chosen) this.enterIndependent(other);
  }

  /** Writes what would be left without a group into the trial rows and blocks, which are right outside the subset. Returns the value. */
  private tryWithout(group: number): number {
    const { size, starts } = this.quadratic;
    const first = FITTED + this.unknowns.length;
    const rows = this.rows.open(first + starts[group + 1] - starts[group]);
    const [unknowns, x]: number[][] = [[], []];
    for (let j = starts[group]; j < starts[group + 1]; j++) {
      const e = this.unknowns.indexOf(j);
      if (e < 0) continue;
      rows.copyWithin((first + unknowns.length) * size, (FITTED + e) * size, (FITTED + e + 1) * size);
      unknowns.push(j);
      x.push(this.x[e]);
    }
    rows.copyWithin(TRIAL * size, PULLS * size, (PIVOTS + 1) * size);
    this.trial.blocks.set(this.wide.blocks);
    let { value } = this;
    while (unknowns.length > 0) value += this.leave(rows, first, unknowns, x, TRIAL);
    return value;
  }

  /** What the value would be without a group. */
  valueWithout(group: number): number {
    const { size, starts } = this.quadratic;
    if (this.quadratic.widthOf(group) !== 1) return this.tryWithout(group);
    const e = this.unknowns.indexOf(starts[group]);
    return e < 0
      ? this.value
      : this.value + this.x[e] ** 2 / this.rows.open()[(FITTED + e) * size + starts[group]];
  }

  /** What each group outside the subset would take off the value. */
  gains(): Vector {
    const { size, starts, groups, wide } = this.quadratic;
    const [rows, out] = [this.rows.open(), new Float64Array(groups)];
    for (let g = 0; g < groups; g++) {
      const pivot = starts[g + 1] - starts[g] === 1 ? rows[PIVOTS * size + starts[g]] : 0;
      if (pivot > DEPENDENT) out[g] = rows[PULLS * size + starts[g]] ** 2 / pivot;
    }
    for (let k = 0; k < wide.length; k++) out[wide[k]] = this.wide.gain(k, rows, PULLS * size);
    for (const g of this.chosen) out[g] = 0;
    this.quadratic.work += this.quadratic.gainsWork;
    return out;
  }

  /**
   * The best group to add, if it gains more than `tie` and brings the value below `limit`.
   * @param positive Whether a group of one gains nothing by a negative entry.
   * @param out A group that it is to replace.
   */
  entrant(positive: boolean, tie: number, limit: number, out?: number): Entrant | undefined {
    const { quadratic } = this;
    const { size, starts, wide, owners } = quadratic;
    let { value } = this;
    let [pulls, v, move, weight] = [PULLS, PULLS, 0, 0];
    if (out !== undefined) {
      // Among groups of one, the update is made in passing.
      const e = wide.length === 0 && starts[out + 1] > starts[out] ? this.unknowns.indexOf(starts[out]) : -1;
      if (e < 0) {
        value = this.tryWithout(out);
        pulls = TRIAL;
      } else {
        v = FITTED + e;
        weight = 1 / this.rows.open()[v * size + starts[out]];
        move = weight * this.x[e];
        value += move * this.x[e];
        quadratic.work += quadratic.updateWork;
      }
    }
    quadratic.work += quadratic.gainsWork;
    const rows = this.rows.open();
    let most = Math.max(tie, value - limit);
    const j = this.rows.bestAfter(pulls, v, move, weight, FLOORS, positive ? 0 : -Infinity, most);
    let group = -1;
    if (j >= 0) {
      const entry = rows[v * size + j];
      most =
        (rows[pulls * size + j] + move * entry) ** 2 /
        (rows[(pulls + 1) * size + j] + weight * entry * entry);
      group = owners[j];
    }
    for (let k = 0; k < wide.length; k++) {
      if (this.chosen.includes(wide[k])) continue;
      const gain = (pulls === PULLS ? this.wide : this.trial).gain(k, rows, pulls * size);
      if (gain > most) [most, group] = [gain, wide[k]];
    }
    return group < 0 ? undefined : { group, value: value - most };
  }
}
