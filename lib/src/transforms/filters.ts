/** Two ways to correlate an image in kernel memory with a kernel w: out[i][j] = Σ w[s][t]·image[i + s][j + t]. */
import type { DenseMatrix } from "../linalg/dense.js";
import { fetch, heap, open, reserve, stage, stageIndices } from "../linalg/kernels/heap.js";
import { stencilKernel } from "../linalg/kernels/stencil.js";
import { gather, supportOf } from "../linalg/vector.js";
import { planeTransform } from "./plane.js";

/** Only outputs whose window lies within the image are defined, and the transpose needs zeros in place of the others. */
export interface Filter {
  readonly rows: number;
  readonly columns: number;
  /** Starts a call as `open` does. Returns the address of an image of zeros, to be filled. */
  open(): number;
  /** Returns the address of the result. */
  run(image: number, transposed: boolean): number;
}

/** By sums over the nonzero entries of each kernel in turn. The image is one long line, on which an entry is an offset. */
export function directFilter(rows: number, columns: number, kernels: DenseMatrix[]): Filter {
  const pixels = rows * columns;
  const passes = kernels.map((kernel) => {
    const nonzero = supportOf(kernel.data);
    const ahead = Int32Array.from(
      nonzero,
      (k) => Math.floor(k / kernel.columns) * columns + (k % kernel.columns),
    );
    return { weights: gather(kernel.data, nonzero), ahead, behind: ahead.map((offset) => -offset) };
  });
  const margin = Math.max(...passes.map(({ ahead }) => ahead.at(-1) ?? 0));
  const reserveWithMargins = (): number => {
    const image = reserve(pixels + 2 * margin) + margin;
    heap()
      .fill(0, image - margin, image)
      .fill(0, image + pixels, image + pixels + margin);
    return image;
  };
  return {
    rows,
    columns,
    open() {
      open();
      const image = reserveWithMargins();
      heap().fill(0, image, image + pixels);
      return image;
    },
    run(image, transposed) {
      let [from, to] = [image, reserveWithMargins()];
      for (const { weights, ahead, behind } of passes) {
        stencilKernel(
          pixels,
          weights.length,
          stage(weights),
          stageIndices(transposed ? behind : ahead),
          from,
          to,
        );
        [from, to] = [to, from];
      }
      return from;
    },
  };
}

/** By the Hartley transform, in which a correlation mixes only the frequencies k and −k. Windows wrap around the edges. */
export function spectralFilter(rows: number, columns: number, kernel: DenseMatrix): Filter {
  const plane = planeTransform("hartley", rows, columns);
  let work = 0;
  const openImage = (): number => {
    work = plane.open();
    const image = reserve(plane.pixels);
    heap().fill(0, image, image + plane.pixels);
    return image;
  };

  const spectrum = new Float64Array(plane.pixels);
  const padded = openImage();
  for (let i = 0; i < kernel.rows; i++) heap().set(kernel.row(i), padded + i * columns);
  plane.forward(padded, work);
  fetch(padded, spectrum);

  function multiply(image: number, transposed: boolean): void {
    const h = heap();
    const evenScale = Math.sqrt(plane.pixels) / 2;
    const oddScale = transposed ? evenScale : -evenScale;
    for (let i = 0; 2 * i <= rows; i++) {
      const row = i * columns;
      const mirrorRow = ((rows - i) % rows) * columns;
      const count = row === mirrorRow ? (columns >> 1) + 1 : columns;
      for (let j = 0; j < count; j++) {
        const k = row + j;
        const mirror = j === 0 ? mirrorRow : mirrorRow + columns - j;
        const even = evenScale * (spectrum[k] + spectrum[mirror]);
        const odd = oddScale * (spectrum[k] - spectrum[mirror]);
        const a = h[image + k];
        const b = h[image + mirror];
        h[image + k] = even * a + odd * b;
        h[image + mirror] = even * b - odd * a;
      }
    }
  }

  return {
    rows,
    columns,
    open: openImage,
    run(image, transposed) {
      plane.forward(image, work);
      multiply(image, transposed);
      plane.inverse(image, work);
      return image;
    },
  };
}
