import { DenseMatrix } from "../../linalg/dense.js";
import type { Factors } from "../../linalg/low-rank.js";
import { updatePosteriors } from "../../linalg/pinned/factor-posteriors.js";
import { PinnedSparse } from "../../linalg/pinned/sparse.js";
import { entryColumns, entryCounts, type SparseMatrix, withValues } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import type { Estimator } from "./estimator.js";
import { errorDirections, withFactors } from "./new-factors.js";
import { principalAxes } from "./principal-axes.js";
import { extendRecords, mapRecords, startingRecords } from "./records.js";
import type { Scales } from "./scaling.js";
import {
  meanWeight,
  type NoisePooling,
  OFFSETS,
  priorOf,
  type Side,
  startingSide,
  transformed,
  typicalOf,
} from "./side.js";

/** Cells on one scale share their noise, though some raters are more erratic. A table's columns each have their own. */
const NOISE: Record<Scales, Record<"rows" | "columns", NoisePooling>> = {
  shared: { rows: { entries: 10, learnt: false }, columns: { entries: 20, learnt: true } },
  own: { rows: { entries: Infinity, learnt: false }, columns: { entries: 2, learnt: true } },
};
/** The entries on which a step's change is measured. */
const PROBES = 2000;

/**
 * An entry is its row's offset, plus its column's, plus the product of their factors, plus noise. Variational Bayes
 * (Lim and Teh, 2007) keeps each row's and column's uncertainty, so that one with few entries stays near the typical.
 * The data are held with the fewer members as rows: `sides` and `counts` are in that order.
 */
export class FactorModel implements Estimator {
  /** The weight on the uncertainty of the side with fewer members. At 1, a step is that of variational Bayes. */
  shrinkage = 1;
  private readonly isTransposed: boolean;
  private sides: [Side, Side];
  private records: DenseMatrix;
  private readonly data: PinnedSparse;
  private readonly counts: [Int32Array, Int32Array];
  private readonly columnOf: Int32Array;
  private probed: Vector | undefined;

  constructor(
    data: SparseMatrix,
    private readonly scales: Scales,
    private readonly seed: number,
  ) {
    this.isTransposed = data.rows >= data.columns;
    this.data = new PinnedSparse(this.isTransposed ? data.transposed() : data);
    const { rows, columns, columnStarts } = this.data.matrix;
    this.columnOf = entryColumns(columnStarts);
    this.counts = entryCounts(this.data.matrix);
    this.sides = [startingSide(rows, 0), startingSide(columns, 1)];
    this.records = startingRecords(this.sides[0].means);
  }

  get rank(): number {
    return this.sides[0].means.columns - OFFSETS;
  }

  get stepWork(): number {
    return this.stepWorkAt(this.rank);
  }

  stepWorkAt(rank: number): number {
    const { rows, columns, values } = this.data.matrix;
    const size = rank + OFFSETS;
    return values.length * (size ** 2 + 50) + (rows + columns) * (size ** 3 + 8 * size ** 2);
  }

  private weightOf(k: number): number {
    return this.sides[0].weights[this.data.matrix.rowIndices[k]] * this.sides[1].weights[this.columnOf[k]];
  }

  /** The estimate at every `stride`-th entry. */
  private fitted(stride: number): Vector {
    const { rowIndices } = this.data.matrix;
    const [{ data: left, columns: size }, { data: right }] = this.sides.map(({ means }) => means);
    return new Float64Array(Math.ceil(rowIndices.length / stride)).map((_, probe) => {
      const [i, j] = [rowIndices[probe * stride] * size, this.columnOf[probe * stride] * size];
      let total = 0;
      for (let l = 0; l < size; l++) total += left[i + l] * right[j + l];
      return total;
    });
  }

  step(): number {
    const { rows, columns } = NOISE[this.scales];
    const noise = this.isTransposed ? [columns, rows] : [rows, columns];
    const [first, second] = this.sides.map((side, s) =>
      priorOf(side, this.counts[s], noise[s], s === 0 ? this.shrinkage : 1),
    );
    const updated = updatePosteriors(this.data, this.records, first, second);
    this.sides = [
      { ...updated[0], constant: 0 },
      { ...updated[1], constant: 1 },
    ];
    const stride = Math.ceil(this.columnOf.length / PROBES);
    const [before, after] = [this.probed, this.fitted(stride)];
    this.probed = after;
    if (!before) return 1;
    return (
      after.reduce((sum, value, k) => sum + this.weightOf(k * stride) * (value - before[k]) ** 2, 0) /
      after.length
    );
  }

  /** @param keep How many factors stay, given their variances over the noise's, largest first. */
  prune(keep: (strengths: Vector) => number): void {
    if (this.rank === 0) return;
    const [first, second] = this.sides;
    const weight = meanWeight(first, this.counts[0]) * meanWeight(second, this.counts[1]);
    const maps = principalAxes(this.sides, (strengths) =>
      keep(strengths.map((variance) => variance * weight)),
    );
    this.sides = [transformed(first, maps[0]), transformed(second, maps[1])];
    this.records = mapRecords(this.records, maps[0], this.sides[0].means);
    this.probed = undefined;
  }

  grow(count: number): void {
    const { matrix } = this.data;
    const errors = this.fitted(1).map((value, k) => (matrix.values[k] - value) * Math.sqrt(this.weightOf(k)));
    const old = this.rank + OFFSETS;
    const directions = errorDirections(withValues(matrix, errors), this.counts, count, this.seed + this.rank);
    this.sides = withFactors(this.sides, directions);
    this.records = extendRecords(this.records, old, this.sides[0].means);
    this.probed = undefined;
  }

  estimate(): Factors {
    const [first, second] = this.sides.map((side) => {
      const factor = new DenseMatrix(side.means.rows + 1, side.means.columns);
      factor.data.set(side.means.data);
      factor.data.set(typicalOf(side), side.means.data.length);
      return factor;
    });
    return this.isTransposed ? { left: second, right: first } : { left: first, right: second };
  }

  snapshot(): (data: SparseMatrix) => this {
    const { sides, shrinkage, scales, seed } = this;
    const records = this.records.clone();
    return (data) => {
      const model = new FactorModel(data, scales, seed);
      const [, fresh] = model.sides;
      const weights = fresh.weights.length === sides[1].weights.length ? sides[1].weights : fresh.weights;
      model.sides = [sides[0], { ...sides[1], weights }];
      return Object.assign(model, { shrinkage, records: records.clone() }) as this;
    };
  }
}
