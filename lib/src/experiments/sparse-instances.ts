import type { Random } from "../core/random.js";
import { DenseMatrix } from "../linalg/dense.js";
import type { Matrix } from "../linalg/input.js";
import { times } from "../linalg/operator.js";
import { SparseMatrix } from "../linalg/sparse.js";
import { addScaled, norm, scatter, type Vector } from "../linalg/vector.js";

export interface SparseInstance {
  A: Matrix;
  b: Vector;
  /** The signal that was measured. */
  signal: Vector;
  noiseNorm: number;
}

/** A figure's instance with the figure's measure. The papers' methods are scored by it, and so can any other be. */
export type Problem<Instance, Answer, Outcome> = Instance & { score(answer: Answer): Outcome };

export interface InstanceShape {
  rows: number;
  columns: number;
  nonzeros: number;
  /** The standard deviation of the noise on each measurement. */
  sigma?: number;
}

function measure(A: Matrix, { nonzeros, sigma = 0 }: InstanceShape, random: Random): SparseInstance {
  const signal = scatter(random.normals(nonzeros), random.sample(A.columns, nonzeros), A.columns);
  const noise = random.normals(A.rows, sigma);
  const b = times(A, signal);
  addScaled(1, noise, b);
  return { A, b, signal, noiseNorm: norm(noise) };
}

/** A standard normal matrix, and a signal with standard normal nonzeros. */
export function gaussianInstance(shape: InstanceShape, random: Random): SparseInstance {
  const { rows, columns } = shape;
  return measure(new DenseMatrix(rows, columns, random.normals(rows * columns)), shape, random);
}

/** Ashour §V-A and Sleem §6.1: A = [M, −M], with 10 to 20 ones in each column of M. */
export function twinColumnInstance(shape: InstanceShape, random: Random): SparseInstance {
  const { rows, columns } = shape;
  const half = columns / 2;
  const rowIndices: number[] = [];
  const columnIndices: number[] = [];
  const values: number[] = [];
  for (let j = 0; j < half; j++) {
    for (const i of random.sample(rows, random.integer(10, 20))) {
      rowIndices.push(i, i);
      columnIndices.push(j, j + half);
      values.push(1, -1);
    }
  }
  return measure(
    SparseMatrix.fromTriplets({ rows, columns, rowIndices, columnIndices, values }),
    shape,
    random,
  );
}
