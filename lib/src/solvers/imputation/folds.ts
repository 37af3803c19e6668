import { Random } from "../../core/random.js";
import { holdOut } from "../../linalg/hold-out.js";
import type { Factors } from "../../linalg/low-rank.js";
import { entryColumns, joinColumns, SparseMatrix, splitColumns } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { type Scales, Scaling } from "./scaling.js";

/** More cells judge the models better, and leave fewer to fit them. */
const HELD_OUT = 0.1;
/** Small matrices are split several times, until this many cells have been held out. */
const ENOUGH_CELLS = 1000;
const MOST_FOLDS = 10;
const MOST_CELLS = 30_000;
/** The choice is made on a sample of the rows, if that leaves each column this many entries. */
const ENOUGH_FOR_A_COLUMN = 4000;

/** One split of the known entries, into those to fit and those to predict. */
export class Fold {
  readonly testColumns: Int32Array;
  private readonly scalings: Partial<Record<Scales, Scaling>> = {};

  constructor(
    readonly training: SparseMatrix,
    readonly test: SparseMatrix,
  ) {
    this.testColumns = entryColumns(test.columnStarts);
  }

  private scaling(scales: Scales): Scaling {
    this.scalings[scales] ??= new Scaling(this.training, scales);
    return this.scalings[scales];
  }

  scaled(scales: Scales): SparseMatrix {
    return this.scaling(scales).scaled(this.training);
  }

  /** The held-out cells by an estimate of the scaled ones, in the data's units. */
  predictions({ left, right }: Factors, scales: Scales): Vector {
    const { centres, units } = this.scaling(scales);
    const size = left.columns;
    return this.test.values.map((_, k) => {
      const [i, j] = [this.test.rowIndices[k], this.testColumns[k]];
      let total = 0;
      for (let l = 0; l < size; l++) total += left.data[i * size + l] * right.data[j * size + l];
      return centres[j] + units[j] * total;
    });
  }
}

function sampleOfRows(data: SparseMatrix, random: Random): SparseMatrix {
  const { rows, columns, values } = data;
  const count = Math.max(columns, Math.ceil((rows * ENOUGH_FOR_A_COLUMN * columns) / values.length));
  if (2 * count > rows) return data;
  const places = new Int32Array(rows).fill(-1);
  for (const [place, i] of random.sample(rows, count).entries()) places[i] = place;
  const isChosen = (_: number, k: number): boolean => places[data.rowIndices[k]] >= 0;
  return SparseMatrix.fromTriplets({
    rows: count,
    columns,
    rowIndices: data.rowIndices.filter(isChosen).map((i) => places[i]),
    columnIndices: entryColumns(data.columnStarts).filter(isChosen),
    values: values.filter(isChosen),
  });
}

/** @param wanted Only this many leading columns have cells held out. */
export function foldsOf(data: SparseMatrix, wanted: number, seed: number): Fold[] {
  const random = new Random(seed);
  const [sample, covariates] = splitColumns(sampleOfRows(data, random), wanted);
  const share = Math.min(HELD_OUT, MOST_CELLS / sample.values.length);
  const length = Math.min(MOST_FOLDS, Math.ceil(ENOUGH_CELLS / (share * sample.values.length)));
  return Array.from({ length }, () => {
    const [training, test] = holdOut(sample, share, random);
    return new Fold(joinColumns(training, covariates), test);
  });
}
