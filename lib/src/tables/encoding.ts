/** Turns columns into centred and scaled numbers. All that it knows, it learns from the rows that it is shown. */
import type { Vector } from "../linalg/vector.js";
import type { Column } from "./columns.js";

/** A category's other values share one effect. More cost a larger block in every solve. */
export const MOST_LEVELS = 1000;
/** With this many gaps, a gap is a value of its own. Fewer are filled with the commonest. */
export const LEAST_GAPS = 5;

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
    this.places = new Int32Array(all).fill(-1);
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
  let sum = 0;
  let size = 0;
  for (let k = 0; k < count; k++) {
    const value = values[k] - origin;
    known += weights[k];
    sum += weights[k] * value;
    if (Math.abs(value) > size) size = Math.abs(value);
  }
  const mean = origin + sum / known;
  const inverse = 1 / size;
  let squares = zeros && zeros * (mean * inverse) ** 2;
  for (let k = 0; k < count; k++) {
    const share = (values[k] - mean) * inverse;
    squares += weights[k] * share * share;
  }
  return [mean, size * Math.sqrt(squares / total)];
}

const unusable = (column: number): Code => ({ column, means: [], scale: 1, freedom: 0 });

function categoryCode(column: Column, place: number, rows: RowSet, total: number): Code {
  const gap = (column.levels as string[]).length;
  const [counts, shares] = [new Int32Array(gap + 1), new Float64Array(gap + 1)];
  rows.forEntries(column, (k, value) => {
    counts[Number.isNaN(value) ? gap : value]++;
    shares[Number.isNaN(value) ? gap : value] += rows.weights[k] / total;
  });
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
    if (share > 0 && means.length > 0) means[slots[level]] += share;
  if (means.length < 2) return unusable(place);
  // The levels share one scale, so that rare ones are shrunk the most.
  const freedom = means.length - 1;
  if (freedom === 1) means.pop();
  const variance = means.reduce((sum, mean) => sum + mean * (1 - mean), 0);
  return { column: place, means, scale: Math.sqrt(variance / freedom), freedom, slots, rare };
}

export function learnCodes(columns: readonly Column[], chosen: readonly number[], rows: RowSet): Code[] {
  const total = rows.weights.reduce((sum, weight) => sum + weight, 0);
  const [values, weights] = [rows.weights.slice(), rows.weights.slice()];
  return chosen.map((c) => {
    if (columns[c].levels) return categoryCode(columns[c], c, rows, total);
    const { count, zeros } = entriesIn(columns[c], rows, total, values, weights);
    const [mean, scale] = moments(values, weights, count, zeros, total);
    // What varies only in its last digits is constant.
    return scale > 1e-15 * Math.abs(mean) ? { column: c, means: [mean], scale, freedom: 1 } : unusable(c);
  });
}
