import { InputError } from "../../core/errors.js";
import { checkDenseSize, checkPositive } from "../../core/validate.js";
import { brief } from "../../display/summary.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { type MatrixInput, toDense, toMatrix } from "../../linalg/input.js";
import { lpSum, sum } from "../../linalg/vector.js";
import type { Shape } from "./boxes.js";

/** A Gaussian's deviation, or weights that sum to 1. */
export type Kernel = number | DenseMatrix;

/** How many pixels away a pixel still has weight, down and across. */
export function reachOf(kernel: Kernel): [number, number] {
  if (typeof kernel === "number") return [Math.ceil(4 * kernel), Math.ceil(4 * kernel)];
  const { rows, columns, data } = kernel;
  return data.reduce<[number, number]>(
    ([down, across], weight, k) =>
      weight === 0
        ? [down, across]
        : [
            Math.max(down, Math.abs(Math.floor(k / columns) - (rows >> 1))),
            Math.max(across, Math.abs((k % columns) - (columns >> 1))),
          ],
    [0, 0],
  );
}

export function checkKernel(given: number | MatrixInput, { rows, columns }: Shape, notes: string[]): Kernel {
  const tooWide = (what: string): InputError =>
    new InputError("kernel", `${what} is too wide for an image of ${rows} × ${columns}`);
  if (typeof given === "number") {
    if (checkPositive("kernel", given) > Math.max(rows, columns) / 2)
      throw tooWide(`a deviation of ${given} pixels`);
    return given;
  }
  const matrix = toMatrix("kernel", given);
  checkDenseSize("kernel", matrix.rows, matrix.columns);
  const { data } = toDense(matrix);
  const total = sum(data);
  if (!(total > 1e-9 * lpSum(data, 1)))
    throw new InputError("kernel", `sums to ${brief(total)}, but a blur's weights have a positive sum`);
  if (Math.abs(total - 1) > 0.01)
    notes.push(`The kernel was divided by its sum, ${brief(total)}, to keep the brightness.`);
  const kernel = new DenseMatrix(
    matrix.rows,
    matrix.columns,
    data.map((weight) => weight / total),
  );
  const [down, across] = reachOf(kernel);
  if (down >= rows || across >= columns) throw tooWide(`a kernel of ${matrix.rows} × ${matrix.columns}`);
  return kernel;
}
