/** Operators that keep some of an image's pixels or frequencies. */
import { InputError } from "../core/errors.js";
import { checkDenseSize } from "../core/validate.js";
import { ownOperator } from "../linalg/check-operator.js";
import { type MatrixInput, toDense, toMatrix } from "../linalg/input.js";
import { fetch, heap, reserve, stage } from "../linalg/kernels/heap.js";
import type { LinearOperator } from "../linalg/operator.js";
import { supportOf, type Vector } from "../linalg/vector.js";
import { selection } from "./algebra.js";
import { planeTransform } from "./plane.js";
import { withLengthChecks } from "./shape.js";

/** A matrix of the image's shape, whose entries other than 0 or `false` mark the samples. */
export type MaskInput = MatrixInput | readonly ArrayLike<number | boolean>[];

function readMask(input: MaskInput): { rows: number; columns: number; marked: Int32Array } {
  const mask = toMatrix("mask", input as MatrixInput);
  checkDenseSize("mask", mask.rows, mask.columns);
  const marked = Int32Array.from(supportOf(toDense(mask).data));
  if (marked.length === 0) throw new InputError("mask", "is 0 everywhere, so it takes no samples");
  return { rows: mask.rows, columns: mask.columns, marked };
}

/** The pixels of a row-major image where the mask is not 0, row by row. */
export function pixelMask(mask: MaskInput): LinearOperator {
  const { rows, columns, marked } = readMask(mask);
  return withLengthChecks(selection(marked, rows * columns));
}

/**
 * The samples of a real row-major image's `fft2(norm="ortho")` where the mask is not 0, row by row in NumPy's
 * unshifted order: all their real parts, then all their imaginary parts.
 */
export function partialFourier(mask: MaskInput): LinearOperator {
  const { rows, columns, marked } = readMask(mask);
  const plane = planeTransform("hartley", rows, columns);
  const { pixels } = plane;
  const count = marked.length;
  // The Hartley transform holds Re − Im at frequency k, and Re + Im at −k.
  const mirrors = marked.map(
    (k) => ((rows - Math.floor(k / columns)) % rows) * columns + ((columns - (k % columns)) % columns),
  );

  function apply(x: Vector, out: Vector): void {
    const work = plane.open();
    const image = stage(x);
    plane.forward(image, work);
    const h = heap();
    for (let i = 0; i < count; i++) {
      out[i] = 0.5 * (h[image + mirrors[i]] + h[image + marked[i]]);
      out[count + i] = 0.5 * (h[image + mirrors[i]] - h[image + marked[i]]);
    }
  }

  function applyTransposed(y: Vector, out: Vector): void {
    const work = plane.open();
    const image = reserve(pixels);
    const h = heap().fill(0, image, image + pixels);
    for (let i = 0; i < count; i++) {
      // A frequency that is its own mirror image has no imaginary part.
      const imaginary = mirrors[i] === marked[i] ? 0 : y[count + i];
      h[image + mirrors[i]] += 0.5 * (y[i] + imaginary);
      h[image + marked[i]] += 0.5 * (y[i] - imaginary);
    }
    plane.inverse(image, work);
    fetch(image, out);
  }

  const A = withLengthChecks({ rows: 2 * count, columns: pixels, apply, applyTransposed });
  return ownOperator(A, { columnSquares: count / pixels });
}
