/**
 * The FFT of a power-of-two size, in place, on complex numbers stored as (real, imaginary).
 * It takes `width` signals at once, as the columns of a row-major matrix.
 */
import { kernel } from "./heap.js";

/** The lowest `bits` bits of `index`, backwards. */
export function reverseBits(index: number, bits: number): number {
  let r = ((index >>> 1) & 0x55555555) | ((index & 0x55555555) << 1);
  r = ((r >>> 2) & 0x33333333) | ((r & 0x33333333) << 2);
  r = ((r >>> 4) & 0x0f0f0f0f) | ((r & 0x0f0f0f0f) << 4);
  r = (r << 24) | ((r & 0xff00) << 8) | ((r >>> 8) & 0xff00) | (r >>> 24);
  return bits === 0 ? 0 : r >>> (32 - bits);
}

/** Fills 1.5·size doubles with u, u², u³ for each block b, where u = exp(−iπt/2) and t is b mirrored about the binary point. */
export function writeTwiddles(size: number, out: Float64Array): void {
  for (let block = 0; 4 * block + 4 <= size; block++) {
    const angle = (-Math.PI * reverseBits(block, 30)) / 2 ** 31;
    for (let power = 1; power <= 3; power++) {
      out[6 * block + 2 * power - 2] = Math.cos(power * angle);
      out[6 * block + 2 * power - 1] = Math.sin(power * angle);
    }
  }
}

/** One radix-2 level: (a, b) ← (a + wb, a − wb) across the halves of each block, or the adjoint of that. */
function level(
  h: Float64Array,
  size: number,
  width: number,
  z: number,
  twiddles: number,
  half: number,
  adjoint: boolean,
): void {
  for (let block = 0; 2 * block * half < size; block++) {
    // Blocks 2b and 2b + 1 turn by the u of block b and by −iu.
    const u = twiddles + 6 * (block >> 1);
    const re = block === 0 ? 1 : block % 2 ? h[u + 1] : h[u];
    const im = block === 0 ? 0 : block % 2 ? -h[u] : h[u + 1];
    const run = 2 * half * width;
    const start = z + 2 * block * run;
    for (let a = start, b = start + run; a < start + run; a += 2, b += 2) {
      const addedRe = adjoint ? h[b] : re * h[b] - im * h[b + 1];
      const addedIm = adjoint ? h[b + 1] : re * h[b + 1] + im * h[b];
      const gapRe = h[a] - addedRe;
      const gapIm = h[a + 1] - addedIm;
      h[a] += addedRe;
      h[a + 1] += addedIm;
      h[b] = adjoint ? re * gapRe + im * gapIm : gapRe;
      h[b + 1] = adjoint ? re * gapIm - im * gapRe : gapIm;
    }
  }
}

/** z ← its discrete Fourier transform, unscaled, in bit-reversed order. */
export const fftKernel = kernel(
  "fft",
  (h, size: number, width: number, z: number, twiddles: number): void => {
    for (let half = size >> 1; half >= 1; half >>= 1) level(h, size, width, z, twiddles, half, false);
  },
);

/** The adjoint of `fftKernel`, which is `size` times its inverse. */
export const fftAdjointKernel = kernel(
  "fftAdjoint",
  (h, size: number, width: number, z: number, twiddles: number): void => {
    for (let half = 1; half < size; half *= 2) level(h, size, width, z, twiddles, half, true);
  },
);

/** zⱼ ← zⱼ·factorsⱼ for sign 1, and zⱼ·conj(factorsⱼ) for sign −1. */
export const modulateKernel = kernel(
  "modulate",
  (h, count: number, width: number, z: number, factors: number, sign: number): void => {
    for (let j = 0, p = z; j < count; j++) {
      const [c, s] = [h[factors + 2 * j], sign * h[factors + 2 * j + 1]];
      for (const stop = p + 2 * width; p < stop; p += 2) {
        const re = h[p];
        h[p] = re * c - h[p + 1] * s;
        h[p + 1] = h[p + 1] * c + re * s;
      }
    }
  },
);
