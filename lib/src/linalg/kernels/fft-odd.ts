/**
 * The FFT's levels of radix 3 and 5. Each block has `radix` parts of `width` complex numbers, and its own
 * twiddles u, u², … for the parts after the first.
 */
import { kernel } from "./heap.js";

type Level = [radix: number, blocks: number, width: number, z: number, twiddles: number];

function level(h: Float64Array, [radix, blocks, width, z, twiddles]: Level, adjoint: boolean): void {
  const turn = ((adjoint ? 2 : -2) * Math.PI) / radix;
  const cosines = Float64Array.from({ length: radix }, (_, k) => Math.cos(k * turn));
  const sines = Float64Array.from({ length: radix }, (_, k) => Math.sin(k * turn));
  const parts = new Float64Array(2 * radix);
  const twiddle = (p: number, w: number): void => {
    for (let j = 1; j < radix; j++) {
      const at = p + 2 * j * width;
      const c = h[w + 2 * j - 2];
      const s = adjoint ? -h[w + 2 * j - 1] : h[w + 2 * j - 1];
      const re = h[at];
      h[at] = re * c - h[at + 1] * s;
      h[at + 1] = h[at + 1] * c + re * s;
    }
  };
  for (let block = 0; block < blocks; block++) {
    const start = z + 2 * radix * width * block;
    const w = twiddles + 2 * (radix - 1) * block;
    for (let p = start; p < start + 2 * width; p += 2) {
      if (!adjoint) twiddle(p, w);
      for (let j = 0; j < 2 * radix; j++) parts[j] = h[p + (j & ~1) * width + (j & 1)];
      for (let k = 0; k < radix; k++) {
        let re = 0;
        let im = 0;
        for (let j = 0; j < radix; j++) {
          const root = (j * k) % radix;
          re += parts[2 * j] * cosines[root] - parts[2 * j + 1] * sines[root];
          im += parts[2 * j + 1] * cosines[root] + parts[2 * j] * sines[root];
        }
        h[p + 2 * k * width] = re;
        h[p + 2 * k * width + 1] = im;
      }
      if (adjoint) twiddle(p, w);
    }
  }
}

/** Multiplies the parts of each block by their twiddles, and takes the Fourier transform across them. */
export const oddLevelKernel = kernel("oddLevel", (h, ...args: Level): void => level(h, args, false));

/** The adjoint of `oddLevelKernel`. */
export const oddLevelAdjointKernel = kernel("oddLevelAdjoint", (h, ...args: Level): void =>
  level(h, args, true),
);
