/** The units in which the models see the entries. */
import { DenseMatrix } from "../../linalg/dense.js";
import type { Factors } from "../../linalg/low-rank.js";
import { type SparseMatrix, withValues } from "../../linalg/sparse.js";
import { type Spread, spreadOf } from "../../linalg/spread.js";
import type { Vector } from "../../linalg/vector.js";

/** One centre and one scale for all the columns, as for ratings; or each column's own. */
export type Scales = "shared" | "own";

/** Columns whose deviations surely differ by more than this factor are in different units. */
const ALIKE = 3;

export function columnSpreads({ columns, columnStarts, values }: SparseMatrix): Spread[] {
  return Array.from({ length: columns }, (_, j) =>
    spreadOf(values.subarray(columnStarts[j], columnStarts[j + 1])),
  );
}

/** Whether the columns could all be in one unit. A few entries say little: they can lie very close by chance. */
export function haveOneUnit(spreads: readonly Spread[]): boolean {
  let [floor, ceiling] = [-Infinity, Infinity];
  for (const { count, deviation } of spreads) {
    if (!(deviation > 0)) continue;
    const doubt = 2 / Math.sqrt(count - 1);
    floor = Math.max(floor, Math.log(deviation) - doubt);
    ceiling = Math.min(ceiling, Math.log(deviation) + doubt + 12 / (count - 1));
  }
  return floor - ceiling <= Math.log(ALIKE);
}

/** A centre and a scale for each column, and last for a column without entries. */
export class Scaling {
  readonly centres: Vector;
  readonly units: Vector;

  constructor(data: SparseMatrix, scales: Scales) {
    const spreads = scales === "own" ? columnSpreads(data) : [];
    const whole = spreadOf(data.values);
    const own = (j: number): Spread | undefined => (spreads[j]?.count ? spreads[j] : undefined);
    const deviations = spreads
      .map(({ deviation }) => deviation)
      .filter(Boolean)
      .sort((a, b) => a - b);
    const usual = deviations[deviations.length >> 1] || whole.deviation || 1;
    this.centres = new Float64Array(data.columns + 1).map((_, j) => (own(j) ?? whole).mean);
    this.units = this.centres.map((_, j) => own(j)?.deviation || usual);
  }

  scaled(data: SparseMatrix): SparseMatrix {
    const values = data.values.slice();
    for (let j = 0; j < data.columns; j++)
      for (let k = data.columnStarts[j]; k < data.columnStarts[j + 1]; k++)
        values[k] = (values[k] - this.centres[j]) / this.units[j];
    return withValues(data, values);
  }

  /** The factors of an estimate, in the data's own units. */
  restored({ left, right }: Factors): Factors {
    const size = left.columns;
    return {
      left: DenseMatrix.from(left.rows, size + 1, (i, k) => (k < size ? left.get(i, k) : 1)),
      right: DenseMatrix.from(right.rows, size + 1, (j, k) =>
        k < size ? this.units[j] * right.get(j, k) : this.centres[j],
      ),
    };
  }
}
