import { DenseMatrix } from "../../linalg/dense.js";
import { factorGram } from "../../linalg/pinned/group-sweeps.js";
import { DenseColumns, type ListedColumns } from "../../linalg/pinned/listed-columns.js";
import { dot, multiplyEntries, type Vector } from "../../linalg/vector.js";
import { type RowLoss, squaredRows } from "../../losses/row-losses.js";
import { upTo } from "../../numeric/indices.js";
import { pooledIndices, pooledZeros } from "../../numeric/pooled.js";

/**
 * A loss of X·B, whose columns enter and leave in groups. Group 0 is the constant column. The unknowns of a list of columns
 * are those of its first column, one for each output, then those of the next.
 */
export interface GroupProblem {
  readonly X: ListedColumns;
  readonly loss: RowLoss;
  /** Group g is the columns from `starts[g]` up to `starts[g + 1]`. */
  readonly starts: Int32Array;
  /** Each group's degrees of freedom; 0 if it has no columns. */
  readonly freedoms: Vector;
  /** The groups that are always in and never shrunk, ascending from 0. */
  readonly fixed: readonly number[];
  /** The weight of ½‖B‖² on all but the constant, which keeps separable classes finite. */
  readonly ridge: number;
  /** The rows of the data, which X may stand for with fewer. */
  readonly rows: number;
}

export function columnsOf({ starts }: Pick<GroupProblem, "starts">, groups: readonly number[]): Int32Array {
  let [count, at] = [0, 0];
  for (const g of groups) count += starts[g + 1] - starts[g];
  const list = pooledIndices(count);
  for (const g of groups) for (let j = starts[g]; j < starts[g + 1]; j++) list[at++] = j;
  return list;
}

/** Where each of the groups begins among their unknowns, and where the last ends. */
export function offsetsOf({ starts, loss }: GroupProblem, groups: readonly number[]): Int32Array {
  const offsets = pooledIndices(groups.length + 1);
  for (let k = 0; k < groups.length; k++)
    offsets[k + 1] = offsets[k] + (starts[groups[k] + 1] - starts[groups[k]]) * loss.outputs;
  return offsets;
}

/** out ← the scores of the listed columns' unknowns. */
export function scoresOf(X: ListedColumns, list: Int32Array, unknowns: Vector, out: Vector): Vector {
  const outputs = out.length / X.rows;
  if (outputs === 1) {
    X.combine(list, unknowns, out);
    return out;
  }
  const weights = pooledZeros(list.length);
  for (let k = 0; k < outputs; k++) {
    for (let c = 0; c < list.length; c++) weights[c] = unknowns[c * outputs + k];
    X.combine(list, weights, out.subarray(k * X.rows, (k + 1) * X.rows));
  }
  return out;
}

/** The adjoint of `scoresOf`. */
export function pullsOn(
  X: ListedColumns,
  list: Int32Array,
  rowPulls: Vector,
  out: Vector = pooledZeros((list.length * rowPulls.length) / X.rows),
): Vector {
  const outputs = rowPulls.length / X.rows;
  if (outputs === 1) {
    X.correlate(list, rowPulls, out);
    return out;
  }
  const products = pooledZeros(list.length);
  for (let k = 0; k < outputs; k++) {
    X.correlate(list, rowPulls.subarray(k * X.rows, (k + 1) * X.rows), products);
    for (let c = 0; c < list.length; c++) out[c * outputs + k] = products[c];
  }
  return out;
}

/** The same least-squares problem on one more row than it has columns: the Cholesky factor of the Gram matrix of X and y. */
export function withFewRows(problem: GroupProblem, y: Vector, weights: Vector): GroupProblem {
  const { X } = problem;
  const { columns } = X;
  const [size, all, weighted] = [columns + 1, upTo(columns), pooledZeros(y.length)];
  const [gram, lower] = [X.gram(all, 0, weights), new DenseMatrix(size, size)];
  for (let i = 0; i < columns; i++) for (let j = 0; j <= i; j++) lower.set(i, j, gram[i * columns + j]);
  multiplyEntries(weights, y, weighted);
  X.correlate(all, weighted, lower.row(columns));
  lower.set(columns, columns, dot(y, weighted));
  X.discard();
  factorGram(lower);
  return {
    ...problem,
    X: new DenseColumns(size, columns, (out, height) => {
      for (let j = 0; j < columns; j++) out.set(lower.row(j), j * height);
    }),
    loss: squaredRows(lower.row(columns), pooledZeros(size).fill(1)),
  };
}
