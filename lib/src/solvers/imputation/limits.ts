/** The range that predictions are held to. */

import type { SparseMatrix } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { type Spread, spreadOf } from "./scaling.js";

/** For each column, and last for a column without entries. They are infinite where there is no limit. */
export interface Limits {
  readonly lower: Vector;
  readonly upper: Vector;
}

/** A column predicted to within this share of its deviation may be predicted beyond its known values. */
const TRUSTED = 0.1;
/** The same, even where its values seem to end at a bound. */
const EXACT = 1e-3;
/** With fewer entries, a column says little about its range, and takes that of all the columns if they share a unit. */
const FEW = 30;

function rangeOf(values: Vector, { least, most, deviation }: Spread, error: number): [number, number] {
  if (!(error < TRUSTED * deviation)) return [least, most];
  if (error < EXACT * deviation) return [-Infinity, Infinity];
  const isReachedTwice = (extreme: number): boolean =>
    values.indexOf(extreme) !== values.lastIndexOf(extreme);
  return [
    isReachedTwice(least) ? least : least >= 0 ? 0 : -Infinity,
    isReachedTwice(most) ? most : most <= 0 ? 0 : Infinity,
  ];
}

/** @param errors Each column's held-out error, and last that of all the cells. */
export function limitsOf(
  data: SparseMatrix,
  spreads: readonly Spread[],
  errors: Vector,
  oneUnit: boolean,
): Limits {
  const { columns, columnStarts, values } = data;
  const whole = rangeOf(values, spreadOf(values), errors[columns]);
  const ranges = Array.from(errors, (error, j) => {
    const count = j < columns ? spreads[j].count : 0;
    const isThin = count === 0 || (oneUnit && count < Math.min(FEW, data.rows / 2));
    if (isThin) return whole;
    return rangeOf(values.subarray(columnStarts[j], columnStarts[j + 1]), spreads[j], error);
  });
  return {
    lower: Float64Array.from(ranges, ([least]) => least),
    upper: Float64Array.from(ranges, ([, most]) => most),
  };
}

export const limited = ({ lower, upper }: Limits, column: number, value: number): number =>
  Math.min(upper[column], Math.max(lower[column], value));
