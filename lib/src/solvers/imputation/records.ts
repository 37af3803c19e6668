/** Changes of the factors, carried into the records of `updatePosteriors`. */
import { DenseMatrix } from "../../linalg/dense.js";
import { recordLength } from "../../linalg/pinned/factor-posteriors.js";
import type { Vector } from "../../linalg/vector.js";
import { congruent } from "./side.js";

const placeOf = (i: number, j: number): number => (i >= j ? (i * (i + 1)) / 2 + j : placeOf(j, i));

/** @param momentOf A member's weighted second moment, as a function of the place. */
function pack(
  old: DenseMatrix,
  means: DenseMatrix,
  momentOf: (record: Vector, mean: Vector, weight: number) => (i: number, j: number) => number,
): DenseMatrix {
  const size = means.columns;
  const records = new DenseMatrix(old.rows, recordLength(size));
  for (let member = 0; member < old.rows; member++) {
    const [record, mean, weight] = [records.row(member), means.row(member), old.get(member, old.columns - 1)];
    const moment = momentOf(old.row(member), mean, weight);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) record[placeOf(i, j)] = moment(i, j);
      record[placeOf(size, i)] = weight * mean[i];
    }
    record[placeOf(size, size)] = weight;
  }
  return records;
}

/** For vectors that are T times the old, and have these `means`. */
export function mapRecords(records: DenseMatrix, T: DenseMatrix, means: DenseMatrix): DenseMatrix {
  return pack(records, means, (record) => {
    const moment = congruent(
      T,
      DenseMatrix.from(T.columns, T.columns, (i, j) => record[placeOf(i, j)]),
    );
    return (i, j) => moment.get(i, j);
  });
}

/** For `means` that have gained factors beyond the first `size` places. Those are taken as certain. */
export function extendRecords(records: DenseMatrix, size: number, means: DenseMatrix): DenseMatrix {
  return pack(
    records,
    means,
    (record, mean, weight) => (i, j) => (i < size ? record[placeOf(i, j)] : weight * mean[i] * mean[j]),
  );
}

/** For `means` that are certain, and have weights of 1. */
export function startingRecords(means: DenseMatrix): DenseMatrix {
  return extendRecords(
    DenseMatrix.from(means.rows, recordLength(0), () => 1),
    0,
    means,
  );
}
