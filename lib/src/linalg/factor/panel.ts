/** Matrices in the kernels' temporary memory, on their way into and out of a factorisation. */
import { InputError, NumericalError } from "../../core/errors.js";
import { DenseMatrix } from "../dense.js";
import { heap, reserve } from "../kernels/heap.js";
import type { Vector } from "../vector.js";

/** A row-major matrix in kernel memory, valid until the next `open`. */
export interface Panel {
  readonly address: number;
  readonly rows: number;
  readonly columns: number;
}

/** Entries moved together, so that both sides of a transposition stay in the cache. */
const TILE = 16;

export function reservePanel(rows: number, columns: number): Panel {
  return { address: reserve(rows * columns), rows, columns };
}

/** A power of two near the largest entry. Dividing by it is exact, and keeps squares in range. */
export function unitOf(name: string, values: Vector): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    if (size <= largest) continue;
    if (!Number.isFinite(size))
      throw new NumericalError(name, `holds ${values[k]}; every entry must be finite`);
    largest = size;
  }
  return largest === 0 ? 1 : 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(largest))));
}

/** A/unit, or its transpose. */
export function stagePanel(A: DenseMatrix, transpose: boolean): { panel: Panel; unit: number } {
  if (!(A?.data instanceof Float64Array)) {
    throw new InputError("A", 'must be a DenseMatrix; toDense(toMatrix("A", input)) makes one');
  }
  const { rows, columns, data } = A;
  const unit = unitOf("A", data);
  const factor = 1 / unit;
  const panel = transpose ? reservePanel(columns, rows) : reservePanel(rows, columns);
  const { address } = panel;
  const h = heap();
  if (!transpose) for (let k = 0; k < data.length; k++) h[address + k] = factor * data[k];
  else {
    for (let top = 0; top < rows; top += TILE) {
      const bottom = Math.min(top + TILE, rows);
      for (let j = 0; j < columns; j++) {
        for (let i = top; i < bottom; i++) h[address + j * rows + i] = factor * data[i * columns + j];
      }
    }
  }
  return { panel, unit };
}

/** A panel's rows as the columns of a new matrix, in `order` if one is given. */
export function fetchColumns({ address, rows, columns }: Panel, order?: ArrayLike<number>): DenseMatrix {
  const result = new DenseMatrix(columns, rows);
  const { data } = result;
  const h = heap();
  for (let top = 0; top < columns; top += TILE) {
    const bottom = Math.min(top + TILE, columns);
    for (let j = 0; j < rows; j++) {
      const row = address + (order ? order[j] : j) * columns;
      for (let i = top; i < bottom; i++) data[i * rows + j] = h[row + i];
    }
  }
  return result;
}

/** The `count` doubles at `address` times `unit`, largest first, and where each came from. */
export function fetchDescending(
  address: number,
  count: number,
  unit: number,
): { values: Vector; order: number[] } {
  const h = heap();
  const order: number[] = [];
  for (let i = 0; i < count; i++) order.push(i);
  order.sort((i, j) => h[address + j] - h[address + i]);
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = unit * h[address + order[i]];
  return { values, order };
}
