/** The cosine and Hartley transforms of an image. Lines go through the FFT in strips that stay in cache, two to a complex signal. */
import { ownOperator } from "../linalg/check-operator.js";
import {
  joinLinesKernel,
  mixQuadrantsKernel,
  PAIR_LENGTH,
  packLinesKernel,
  separateLinesKernel,
  unpackLinesKernel,
} from "../linalg/kernels/fft-lines.js";
import { type Block, fetch, open, reserve, stage } from "../linalg/kernels/heap.js";
import type { LinearOperator } from "../linalg/operator.js";
import { checkFftLength, type Fft, planFft } from "./fft.js";
import { checkImageSize, withLengthChecks } from "./shape.js";

type Waves = "cosine" | "hartley";

/** An orthonormal transform of a row-major image, in place in kernel memory. */
export interface PlaneTransform {
  readonly pixels: number;
  /** Starts a call as `open` does, with one block of the caller's. Returns the address of the work space. */
  open(block?: Block): number;
  forward(image: number, work: number): void;
  inverse(image: number, work: number): void;
}

/** The complex signals in a strip of rows. More rows a power of two apart would evict each other from the cache. */
const ROW_STRIP = 4;
/** The same for columns. Wider strips read longer runs of each row, and leave the nearest cache sooner. */
const COLUMN_STRIP = 16;

/** The weights of `separateLinesKernel` for frequency k of n. */
function weightsOf(waves: Waves, k: number, n: number): number[] {
  const scale = 0.5 / Math.sqrt(n);
  if (k === 0 || 2 * k === n) return [scale, 0, scale, 0];
  if (waves === "hartley") return [scale, -scale, scale, scale];
  // Makhoul: with V the transform of the folded samples, Xₖ − i·Xₙ₋ₖ = √(2/n)·exp(−iπk/2n)·Vₖ.
  const cosine = Math.SQRT2 * scale * Math.cos((Math.PI * k) / (2 * n));
  const sine = Math.SQRT2 * scale * Math.sin((Math.PI * k) / (2 * n));
  return [cosine, sine, sine, -cosine];
}

function pairsOf(waves: Waves, fft: Fft): Float64Array {
  const n = fft.length;
  const pairs = new Float64Array(PAIR_LENGTH * ((n >> 1) + 1));
  const ints = new Int32Array(pairs.buffer);
  for (let k = 0, pair = 0; 2 * k <= n; k++, pair += PAIR_LENGTH) {
    pairs.set(weightsOf(waves, k, n), pair);
    ints[2 * pair + 8] = fft.position(k);
    ints[2 * pair + 9] = fft.position((n - k) % n);
  }
  return pairs;
}

/** The transform of `count` lines of n samples, with `step` between samples and `gap` between lines. */
function linesOf(waves: Waves, n: number, count: number, step: number, gap: number) {
  const fft = planFft(n);
  const widest = Math.min(gap === 1 ? COLUMN_STRIP : ROW_STRIP, Math.ceil(count / 2));

  const move = (copy: typeof packLinesKernel, width: number, x: number, apart: number, z: number): void => {
    const run = 2 * width;
    if (waves === "hartley") copy(n, width, x, step, apart, z, run);
    else {
      copy((n + 1) >> 1, width, x, 2 * step, apart, z, run);
      copy(n >> 1, width, x + step, 2 * step, apart, z + (n - 1) * run, -run);
    }
  };

  return {
    tables: fft.tables,
    pairs: pairsOf(waves, fft),
    workLength: widest * fft.workLength,
    transform(image: number, z: number, pairs: number, inverse: boolean): void {
      for (let line = 0; n > 1 && line < count; ) {
        const width = Math.max(1, Math.min(widest, (count - line) >> 1));
        // A last line without a partner is paired with itself.
        const apart = line + 1 < count ? gap : 0;
        const x = image + line * gap;
        if (inverse) {
          joinLinesKernel(n, width, x, step, apart, z, pairs);
          fft.adjoint(z, width);
          move(unpackLinesKernel, width, x, apart, z);
        } else {
          move(packLinesKernel, width, x, apart, z);
          fft.forward(z, width);
          separateLinesKernel(n, width, x, step, apart, z, pairs);
        }
        line += 2 * width;
      }
    },
  };
}

/**
 * The DCT-II, or the Hartley transform, whose wave at frequency k is cos + sin of the phase of the Fourier transform's.
 * Either leaves its coefficients in their natural order.
 */
export function planeTransform(waves: Waves, rows: number, columns: number): PlaneTransform {
  const pixels = checkImageSize(rows, columns);
  checkFftLength("rows", rows);
  checkFftLength("columns", columns);
  const across = linesOf(waves, columns, rows, 1, columns);
  const down = linesOf(waves, rows, columns, columns, 1);
  const strip = Math.max(across.workLength, down.workLength);
  // `open` takes three blocks, so the pairs, which are as short as a line or two, are staged in each call.
  let [acrossPairs, downPairs] = [0, 0];

  const transform = (image: number, work: number, inverse: boolean): void => {
    across.transform(image, work, acrossPairs, inverse);
    down.transform(image, work, downPairs, inverse);
    if (waves === "hartley") mixQuadrantsKernel(rows, columns, image);
  };
  return {
    pixels,
    open(block) {
      open(across.tables, down.tables, block);
      [acrossPairs, downPairs] = [stage(across.pairs), stage(down.pairs)];
      return reserve(strip);
    },
    forward: (image, work) => transform(image, work, false),
    // The Hartley transform is its own inverse.
    inverse: (image, work) => transform(image, work, waves === "cosine"),
  };
}

export function planeOperator(plane: PlaneTransform): LinearOperator {
  const product = (direction: "forward" | "inverse") => (input: Float64Array, out: Float64Array) => {
    const work = plane.open();
    const image = stage(input);
    plane[direction](image, work);
    fetch(image, out);
  };
  const { pixels } = plane;
  const A = { rows: pixels, columns: pixels, apply: product("forward"), applyTransposed: product("inverse") };
  return ownOperator(withLengthChecks(A), { columnSquares: 1 });
}
