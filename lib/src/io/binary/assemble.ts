import { LimitError } from "../../core/errors.js";
import { checkDimensions, LIMITS } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { entryColumns, SparseMatrix } from "../../linalg/sparse.js";
import type { Variable } from "../contents.js";
import { FileError } from "../file-error.js";
import { FILE_LIMITS } from "../limits.js";
import { damaged } from "./bytes.js";

/** A variable that is listed, but that says why when it is read. */
export function refused(name: string, description: string, advice: string, path: string): Variable {
  const read = () => {
    const subject = name ? `${JSON.stringify(name)} (${description})` : `its content (${description})`;
    throw new FileError(path, `${subject} cannot be read; ${advice}`);
  };
  return { name, description, readable: false, read };
}

export function checkVariableCount(count: number, path: string): void {
  if (count > FILE_LIMITS.variables) {
    throw new LimitError(path, `holds more variables than the limit of ${FILE_LIMITS.variables}`);
  }
}

export function checkSparseSize(path: string, rows: number, columns: number, count: number): void {
  if (![rows, columns].every((size) => Number.isInteger(size) && size >= 0)) {
    throw damaged(path, `${rows} × ${columns} is no shape`);
  }
  checkDimensions(path, rows, columns);
  if (count > LIMITS.sparseEntries) {
    throw new LimitError(
      path,
      `${count} entries are past the limit of ${LIMITS.sparseEntries} for a sparse matrix`,
    );
  }
}

export function fromColumnMajor(rows: number, columns: number, values: Float64Array): DenseMatrix {
  if (Math.min(rows, columns) <= 1) return new DenseMatrix(rows, columns, values);
  return new DenseMatrix(columns, rows, values).transposed();
}

export function checkIndices(indices: Float64Array, size: number, path: string): void {
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    if (!(index >= 0 && index < size && Number.isInteger(index))) {
      throw damaged(path, `a sparse matrix has the index ${index} along a side of length ${size}`);
    }
  }
}

/** Compressed columns as a file has them: unchecked, maybe unsorted, maybe with spare room at the end. */
export interface StoredColumns {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Float64Array;
  readonly indices: Float64Array;
  readonly values: Float64Array;
}

export function fromStoredColumns(stored: StoredColumns, path: string): SparseMatrix {
  const { rows, columns, starts, indices } = stored;
  const count = starts[columns];
  checkSparseSize(path, rows, columns, indices.length);
  const rising = starts.every((start, j) =>
    j ? Number.isInteger(start) && start >= starts[j - 1] : start === 0,
  );
  if (starts.length !== columns + 1 || !rising || count > Math.min(indices.length, stored.values.length)) {
    throw damaged(path, "a sparse matrix's pointers do not match its shape and entries");
  }
  checkIndices(indices.subarray(0, count), rows, path);
  const rowIndices = new Int32Array(indices.subarray(0, count));
  const values = stored.values.subarray(0, count);
  let sorted = true;
  for (let j = 0; j < columns && sorted; j++) {
    for (let k = starts[j] + 1; k < starts[j + 1]; k++)
      if (rowIndices[k] <= rowIndices[k - 1]) sorted = false;
  }
  if (sorted) return new SparseMatrix(rows, columns, new Int32Array(starts), rowIndices, values);
  return SparseMatrix.fromTriplets({
    rows,
    columns,
    rowIndices,
    columnIndices: entryColumns(starts),
    values,
  });
}
