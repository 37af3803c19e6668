import { checkDenseSize } from "../core/validate.js";
import { DenseMatrix } from "./dense.js";
import { triangularise } from "./factor/householder.js";
import { stagePanel } from "./factor/panel.js";
import { triangleOf } from "./factor/qr.js";
import { open } from "./kernels/heap.js";
import type { Vector } from "./vector.js";

/** Longer blocks factor the triangle again less often, and take more memory. */
const BLOCK_SAMPLES = 1024;

/** The first `count` samples of h∗u, where both are zero outside their samples. */
export function convolve(h: Vector, u: Vector, count: number = u.length): Vector {
  const y = new Float64Array(count);
  for (let t = 0; t < count; t++) {
    let total = 0;
    const last = Math.min(t, h.length - 1);
    for (let k = Math.max(0, t - u.length + 1); k <= last; k++) total += h[k] * u[t - k];
    y[t] = total;
  }
  return y;
}

/**
 * A triangle R of size `length` + 1 with ‖R·(h, −1)‖ = ‖h∗u − y‖ for every h, over the samples that `keep` accepts.
 * It is the R of [Toeplitz(u), y], taken block by block, so memory does not grow with the record.
 */
export function compressConvolution(
  u: Vector,
  y: Vector,
  length: number,
  keep: (t: number) => boolean = () => true,
): DenseMatrix {
  const size = length + 1;
  const width = size + Math.min(y.length, Math.max(BLOCK_SAMPLES, 4 * size));
  checkDenseSize("length", size, width);
  let R = new DenseMatrix(size, size);
  const block = new DenseMatrix(size, width);
  for (let t = 0; t < y.length; ) {
    block.data.fill(0);
    for (let i = 0; i < size; i++) for (let j = i; j < size; j++) block.set(j, i, R.get(i, j));
    for (let at = size; at < width && t < y.length; t++) {
      if (!keep(t)) continue;
      const last = Math.min(t, length - 1);
      for (let k = Math.max(0, t - u.length + 1); k <= last; k++) block.data[k * width + at] = u[t - k];
      block.set(length, at++, y[t]);
    }
    open();
    const { panel, unit } = stagePanel(block, false);
    R = triangleOf(triangularise(panel), unit);
  }
  return R;
}
