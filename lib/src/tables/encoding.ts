/** Turns columns into centred and scaled numbers. All that it knows, it learns from the rows that it is shown. */
import { sum, type Vector } from "../linalg/vector.js";
import { pooledIndices, pooledZeros } from "../numeric/pooled.js";
import type { Column } from "./columns.js";

/** A category's other values share one effect. More cost a larger block in every solve. */
export const MOST_LEVELS = 1000;
/** With this many gaps, a gap is a value of its own. Fewer are filled with the commonest. */
export const LEAST_GAPS = 5;

/** As `filter`, which is many times slower on a typed array. */
export function rowsWhere(rows: Int32Array, isWanted: (row: number) => boolean): Int32Array {
  const out = new Int32Array(rows.length);
  let count = 0;
  for (let k = 0; k < rows.length; k++) if (isWanted(rows[k])) out[count++] = rows[k];
  return count === rows.length ? out : out.slice(0, count);
}

/** Some rows of a table, with their weights. */
export class RowSet {
  /** Each row's place among the chosen, or −1. */
  readonly places: Int32Array;

  /** @param chosen Ascending. */
  constructor(
    readonly chosen: Int32Array,
    readonly weights: Vector,
    all: number,
  ) {
    this.places = pooledIndices(all).fill(-1);
    for (let k = 0; k < chosen.length; k++) this.places[chosen[k]] = k;
  }

  /** Calls `visit` for each stored entry of a column in these rows. */
  forEntries({ numbers, rows }: Column, visit: (place: number, value: number) => void): void {
    const { chosen, places } = this;
    if (!rows) for (let k = 0; k < chosen.length; k++) visit(k, numbers[chosen[k]]);
    else for (let k = 0; k < rows.length; k++) if (places[rows[k]] >= 0) visit(places[rows[k]], numbers[k]);
  }
}

/** How one column of the table becomes `means.length` of the design, each (value − mean) / scale. A gap in numbers becomes the mean. */
export interface Code {
  /** Its place among the table's usable columns. */
  readonly column: number;
  readonly means: readonly number[];
  readonly scale: number;
  readonly freedom: number;
  /** For a category: the indicator of each level and then of a gap, or −1 for the average. Of two, the second needs no column. */
  readonly slots?: Int32Array;
  /** The indicator that rare levels share, if they do; otherwise a new level counts as the average. */
  readonly rare?: number;
}

/** A column's stored entries in some rows, without its gaps, and the weight of the zeros that are not stored. */
function entriesIn(
  column: Column,
  rows: RowSet,
  total: number,
  values: Vector,
  weights: Vector,
): { count: number; zeros: number } {
  let count = 0;
  if (column.rows) {
    let zeros = total;
    rows.forEntries(column, (k, value) => {
      zeros -= rows.weights[k];
      values[count] = value;
      weights[count] = rows.weights[k];
      if (!Number.isNaN(value)) count++;
    });
    return { count, zeros: zeros > 1e-12 * total ? zeros : 0 };
  }
  return { count: denseEntries(column.numbers, rows, values, weights), zeros: 0 };
}

function denseEntries(
  numbers: Vector,
  { chosen, weights: all }: RowSet,
  values: Vector,
  weights: Vector,
): number {
  let count = 0;
  for (let k = 0; k < chosen.length; k++) {
    const value = numbers[chosen[k]];
    values[count] = value;
    weights[count] = all[k];
    if (!Number.isNaN(value)) count++;
  }
  return count;
}

/** The weighted mean, and the root of the squares about it over `total`. Offsets and extreme units lose no digits. */
function moments(
  values: Vector,
  weights: Vector,
  count: number,
  zeros: number,
  total: number,
): [mean: number, scale: number] {
  const origin = zeros > 0 || count === 0 ? 0 : values[0];
  let known = zeros;
  let shift = 0;
  let size = 0;
  for (let k = 0; k < count; k++) {
    const value = values[k] - origin;
    known += weights[k];
    shift += weights[k] * value;
    if (Math.abs(value) > size) size = Math.abs(value);
  }
  const mean = origin + shift / known;
  const inverse = 1 / size;
  let squares = zeros && zeros * (mean * inverse) ** 2;
  for (let k = 0; k < count; k++) {
    const share = (values[k] - mean) * inverse;
    squares += weights[k] * share * share;
  }
  return [mean, size * Math.sqrt(squares / total)];
}

/** The same in one pass, about the first value, for a column with no gaps. Undefined where that could lose digits. */
function quickMoments(
  numbers: Vector,
  { chosen, weights }: RowSet,
  total: number,
): [mean: number, scale: number] | undefined {
  const origin = numbers[chosen[0]];
  let shift = 0;
  let squares = 0;
  let k = 0;
  for (; k + 1 < chosen.length; k += 2) {
    const first = numbers[chosen[k]] - origin;
    const second = numbers[chosen[k + 1]] - origin;
    shift += weights[k] * first + weights[k + 1] * second;
    squares += weights[k] * first * first + weights[k + 1] * second * second;
  }
  if (k < chosen.length) {
    shift += weights[k] * (numbers[chosen[k]] - origin);
    squares += weights[k] * (numbers[chosen[k]] - origin) ** 2;
  }
  const left = squares - shift * (shift / total);
  return left > 0.01 * squares && left > 1e-280 && left < 1e280
    ? [origin + shift / total, Math.sqrt(left / total)]
    : undefined;
}

const unusable = (column: number): Code => ({ column, means: [], scale: 1, freedom: 0 });

function categoryCode(column: Column, place: number, rows: RowSet, total: number): Code {
  const gap = (column.levels as string[]).length;
  const [counts, shares] = [new Int32Array(gap + 1), new Float64Array(gap + 1)];
  const { chosen, weights } = rows;
  for (let k = 0; k < chosen.length; k++) {
    const value = column.numbers[chosen[k]];
    const level = Number.isNaN(value) ? gap : value | 0;
    counts[level]++;
    shares[level] += weights[k];
  }
  const seen = [...counts.keys()]
    .filter((level) => counts[level] >= (level === gap ? LEAST_GAPS : 1))
    .sort((a, b) => counts[b] - counts[a]);
  const recurring = seen.filter((level) => counts[level] > 1).slice(0, MOST_LEVELS);
  const own = seen.length - recurring.length > 1 ? recurring : seen;
  const rare = own.length < seen.length ? own.length : undefined;
  const slots = new Int32Array(gap + 1).fill(rare ?? -1).fill(0, gap);
  for (const [slot, level] of own.entries()) slots[level] = slot;
  const means = new Array<number>(own.length + Number(rare !== undefined)).fill(0);
  for (const [level, share] of shares.entries())
    if (share > 0 && means.length > 0) means[slots[level]] += share / total;
  if (means.length < 2) return unusable(place);
  // The levels share one scale, so that rare ones are shrunk the most.
  const freedom = means.length - 1;
  if (freedom === 1) means.pop();
  const variance = means.reduce((before, mean) => before + mean * (1 - mean), 0);
  return { column: place, means, scale: Math.sqrt(variance / freedom), freedom, slots, rare };
}

export function learnCodes(columns: readonly Column[], chosen: readonly number[], rows: RowSet): Code[] {
  const total = sum(rows.weights);
  const [values, weights] = [pooledZeros(rows.chosen.length), pooledZeros(rows.chosen.length)];
  const carefulMoments = (column: Column): [mean: number, scale: number] => {
    const { count, zeros } = entriesIn(column, rows, total, values, weights);
    return moments(values, weights, count, zeros, total);
  };
  return chosen.map((c) => {
    const column = columns[c];
    if (column.levels) return categoryCode(column, c, rows, total);
    const [mean, scale] =
      (!column.rows && quickMoments(column.numbers, rows, total)) || carefulMoments(column);
    // What varies only in its last digits is constant.
    return scale > 1e-15 * Math.abs(mean) ? { column: c, means: [mean], scale, freedom: 1 } : unusable(c);
  });
}
