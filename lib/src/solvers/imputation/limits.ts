/** The range that predictions are held to. */
import type { SparseMatrix } from "../../linalg/sparse.js";
import { spreadOf } from "../../linalg/spread.js";
import type { Vector } from "../../linalg/vector.js";

/** For each column, and last for a column without entries. They are infinite where there is no limit. */
export interface Limits {
  readonly lower: Vector;
  readonly upper: Vector;
}

export interface LimitRule {
  /** Whether a prediction may pass the known values, unless they seem to end at a bound. */
  readonly extrapolates: boolean;
  readonly oneUnit: boolean;
  /** Each column's held-out error, and last that of all the cells. */
  readonly errors: Vector;
}

/** A column that is predicted to within this share of its deviation has no limits. */
const EXACT = 1e-3;
/** With fewer entries, a column says little about its range, and takes that of all the columns if they share a unit. */
const FEW = 30;

function rangeOf(values: Vector, error: number, extrapolates: boolean): [number, number] {
  const { least, most, deviation } = spreadOf(values);
  if (error < EXACT * deviation) return [-Infinity, Infinity];
  const isBound = (extreme: number): boolean =>
    !extrapolates || values.indexOf(extreme) !== values.lastIndexOf(extreme);
  return [
    isBound(least) ? least : least >= 0 ? 0 : -Infinity,
    isBound(most) ? most : most <= 0 ? 0 : Infinity,
  ];
}

export function limitsOf(
  { rows, columns, columnStarts, values }: SparseMatrix,
  { extrapolates, oneUnit, errors }: LimitRule,
): Limits {
  const [least, most] = rangeOf(values, errors[columns], extrapolates);
  const [lower, upper] = [least, most].map((limit) => new Float64Array(columns + 1).fill(limit));
  for (let j = 0; j < columns; j++) {
    const own = values.subarray(columnStarts[j], columnStarts[j + 1]);
    if (own.length < (oneUnit ? Math.min(FEW, rows / 2) : 1)) continue;
    [lower[j], upper[j]] = rangeOf(own, errors[j], extrapolates);
    if (oneUnit && extrapolates) [lower[j], upper[j]] = [Math.max(least, lower[j]), Math.min(most, upper[j])];
  }
  return { lower, upper };
}

export const limited = ({ lower, upper }: Limits, column: number, value: number): number =>
  Math.min(upper[column], Math.max(lower[column], value));
