import { DenseMatrix } from "../dense.js";
import { isMatrix } from "../input.js";
import { type LinearOperator, times } from "../operator.js";
import { type SparseMatrix, withRoom } from "../sparse.js";
import { addScaled, dot, gather, supportOf, type Vector } from "../vector.js";

type Columns = ReadonlyMap<number, Vector>;

export function columnOf(A: LinearOperator, j: number): Vector {
  return isMatrix(A) ? A.column(j) : times(A, new Float64Array(A.columns).fill(1, j, j + 1));
}

function inSparse(A: SparseMatrix, columns: Columns): SparseMatrix {
  const { columnStarts, rowIndices, values } = A;
  const rows = new Map([...columns].map(([j, column]) => [j, supportOf(column)]));
  const starts = new Int32Array(A.columns + 1);
  for (let j = 0; j < A.columns; j++)
    starts[j + 1] = starts[j] + (rows.get(j)?.length ?? columnStarts[j + 1] - columnStarts[j]);
  const result = withRoom(A.rows, A.columns, starts);
  // The columns between two that are replaced move together.
  let from = 0;
  for (const j of [...columns.keys(), A.columns].sort((a, b) => a - b)) {
    result.rowIndices.set(rowIndices.subarray(columnStarts[from], columnStarts[j]), starts[from]);
    result.values.set(values.subarray(columnStarts[from], columnStarts[j]), starts[from]);
    const [column, kept] = [columns.get(j), rows.get(j)];
    if (!column || !kept) break;
    result.rowIndices.set(kept, starts[j]);
    result.values.set(gather(column, kept), starts[j]);
    from = j + 1;
  }
  return result;
}

function inOperator(A: LinearOperator, columns: Columns): LinearOperator {
  const others = new Float64Array(A.columns);
  return {
    rows: A.rows,
    columns: A.columns,
    apply(x, out) {
      others.set(x);
      for (const j of columns.keys()) others[j] = 0;
      A.apply(others, out);
      for (const [j, column] of columns) addScaled(x[j], column, out);
    },
    applyTransposed(y, out) {
      A.applyTransposed(y, out);
      for (const [j, column] of columns) out[j] = dot(column, y);
    },
  };
}

/** A, of the same kind, with these columns in place of its own. A dense matrix is changed in place. */
export function replaceColumns(A: LinearOperator, columns: Columns): LinearOperator {
  if (columns.size === 0) return A;
  if (!isMatrix(A)) return inOperator(A, columns);
  if (!(A instanceof DenseMatrix)) return inSparse(A, columns);
  for (const [j, column] of columns) for (let i = 0; i < A.rows; i++) A.set(i, j, column[i]);
  return A;
}
