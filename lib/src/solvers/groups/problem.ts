import { DenseMatrix } from "../../linalg/dense.js";
import { DenseColumns, type ListedColumns } from "../../linalg/pinned/listed-columns.js";
import { dot, type Vector } from "../../linalg/vector.js";
import { type RowLoss, squaredRows } from "../../losses/row-losses.js";
import { upTo } from "../../numeric/indices.js";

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
  /** The groups that are always in and never shrunk, 0 first. */
  readonly fixed: readonly number[];
  /** The weight of ½‖B‖² on all but the constant, which keeps separable classes finite. */
  readonly ridge: number;
  /** The rows of the data, which X may stand for with fewer. */
  readonly rows: number;
}

export function columnsOf({ starts }: Pick<GroupProblem, "starts">, groups: readonly number[]): Int32Array {
  const list = new Int32Array(groups.reduce((count, g) => count + starts[g + 1] - starts[g], 0));
  let at = 0;
  for (const g of groups) for (let j = starts[g]; j < starts[g + 1]; j++) list[at++] = j;
  return list;
}

/** Where each of the groups begins among their unknowns, and where the last ends. */
export function offsetsOf({ starts, loss }: GroupProblem, groups: readonly number[]): Int32Array {
  const offsets = new Int32Array(groups.length + 1);
  for (let k = 0; k < groups.length; k++)
    offsets[k + 1] = offsets[k] + (starts[groups[k] + 1] - starts[groups[k]]) * loss.outputs;
  return offsets;
}

/** out ← the scores of the listed columns' unknowns. */
export function scoresOf(X: ListedColumns, list: Int32Array, unknowns: Vector, out: Vector): Vector {
  const outputs = out.length / X.rows;
  const weights = outputs === 1 ? unknowns : new Float64Array(list.length);
  for (let k = 0; k < outputs; k++) {
    if (outputs > 1) for (let c = 0; c < list.length; c++) weights[c] = unknowns[c * outputs + k];
    X.combine(list, weights, out.subarray(k * X.rows, (k + 1) * X.rows));
  }
  return out;
}

/** The adjoint of `scoresOf`. */
export function pullsOn(X: ListedColumns, list: Int32Array, rowPulls: Vector): Vector {
  const outputs = rowPulls.length / X.rows;
  const out = new Float64Array(list.length * outputs);
  const products = outputs === 1 ? out : new Float64Array(list.length);
  for (let k = 0; k < outputs; k++) {
    X.correlate(list, rowPulls.subarray(k * X.rows, (k + 1) * X.rows), products);
    if (outputs > 1) for (let c = 0; c < list.length; c++) out[c * outputs + k] = products[c];
  }
  return out;
}

/** The same least-squares problem on one more row than it has columns: the Cholesky factor of the Gram matrix of X and y. */
export function withFewRows(problem: GroupProblem, y: Vector, weights: Vector): GroupProblem {
  const { X } = problem;
  const [size, all] = [X.columns + 1, upTo(X.columns)];
  const [gram, weighted, lower] = [
    X.gram(all, 0, weights),
    y.map((entry, i) => entry * weights[i]),
    new DenseMatrix(size, size),
  ];
  for (let i = 0; i < X.columns; i++) lower.row(i).set(gram.row(i).subarray(0, i + 1));
  X.correlate(all, weighted, lower.row(X.columns));
  lower.set(X.columns, X.columns, dot(y, weighted));
  X.discard();
  for (let j = 0; j < size; j++) {
    const known = lower.row(j).subarray(0, j);
    const pivot = lower.get(j, j) - dot(known, known);
    const root = pivot > 1e-14 * lower.get(j, j) ? Math.sqrt(pivot) : 0;
    lower.set(j, j, root);
    for (let i = j + 1; i < size; i++)
      lower.set(i, j, root && (lower.get(i, j) - dot(known, lower.row(i))) / root);
  }
  return {
    ...problem,
    X: new DenseColumns(size, X.columns, (out) => out.set(lower.data.subarray(0, out.length))),
    loss: squaredRows(lower.row(X.columns), new Float64Array(size).fill(1)),
  };
}
