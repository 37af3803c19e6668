// In-place radix-4 FFT. Block b of any level has one twiddle u, stored with u² and u³ at 48·b bytes.
import { conjugateProduct, imaginaryAt, product, realAt, turned } from "./shared/complex";
import { at } from "./shared/simd";

/** Larger blocks are split depth first, so that most passes run in the first-level cache. */
const CACHED_BYTES: usize = 16384;

function splitBlocks(z: usize, end: usize, quarter: usize, w: usize): void {
  for (; z < end; z += 3 * quarter, w += 48) {
    const re1 = realAt(w);
    const im1 = imaginaryAt(w);
    const re2 = realAt(w + 16);
    const im2 = imaginaryAt(w + 16);
    const re3 = realAt(w + 32);
    const im3 = imaginaryAt(w + 32);
    const stop = z + quarter;
    do {
      const a = v128.load(z);
      const b = product(v128.load(z + quarter), re1, im1);
      const c = product(v128.load(z + 2 * quarter), re2, im2);
      const d = product(v128.load(z + 3 * quarter), re3, im3);
      const evenSum = f64x2.add(a, c);
      const evenGap = f64x2.sub(a, c);
      const oddSum = f64x2.add(b, d);
      const oddGap = turned(f64x2.sub(b, d));
      v128.store(z, f64x2.add(evenSum, oddSum));
      v128.store(z + quarter, f64x2.sub(evenSum, oddSum));
      v128.store(z + 2 * quarter, f64x2.add(evenGap, oddGap));
      v128.store(z + 3 * quarter, f64x2.sub(evenGap, oddGap));
      z += 16;
    } while (z < stop);
  }
}

function mergeBlocks(z: usize, end: usize, quarter: usize, w: usize): void {
  for (; z < end; z += 3 * quarter, w += 48) {
    const re1 = realAt(w);
    const im1 = imaginaryAt(w);
    const re2 = realAt(w + 16);
    const im2 = imaginaryAt(w + 16);
    const re3 = realAt(w + 32);
    const im3 = imaginaryAt(w + 32);
    const stop = z + quarter;
    do {
      const a = v128.load(z);
      const b = v128.load(z + quarter);
      const c = v128.load(z + 2 * quarter);
      const d = v128.load(z + 3 * quarter);
      const evenSum = f64x2.add(a, b);
      const oddSum = f64x2.sub(a, b);
      const evenGap = f64x2.add(c, d);
      const oddGap = turned(f64x2.sub(d, c));
      v128.store(z, f64x2.add(evenSum, evenGap));
      v128.store(z + quarter, conjugateProduct(f64x2.add(oddSum, oddGap), re1, im1));
      v128.store(z + 2 * quarter, conjugateProduct(f64x2.sub(evenSum, evenGap), re2, im2));
      v128.store(z + 3 * quarter, conjugateProduct(f64x2.sub(oddSum, oddGap), re3, im3));
      z += 16;
    } while (z < stop);
  }
}

/** `run` is the bytes of one element. */
function split(z: usize, size: usize, run: usize, block: usize, twiddles: usize): void {
  const bytes = size * run;
  if (bytes > CACHED_BYTES && size > 4) {
    const quarter = bytes >> 2;
    splitBlocks(z, z + bytes, quarter, twiddles + 48 * block);
    for (let k: usize = 0; k < 4; k++) split(z + k * quarter, size >> 2, run, 4 * block + k, twiddles);
    return;
  }
  for (let quarter = bytes >> 2; quarter >= run; quarter >>= 2, block <<= 2) {
    splitBlocks(z, z + bytes, quarter, twiddles + 48 * block);
  }
}

function merge(z: usize, size: usize, run: usize, block: usize, twiddles: usize): void {
  const bytes = size * run;
  if (bytes > CACHED_BYTES && size > 4) {
    const quarter = bytes >> 2;
    for (let k: usize = 0; k < 4; k++) merge(z + k * quarter, size >> 2, run, 4 * block + k, twiddles);
    mergeBlocks(z, z + bytes, quarter, twiddles + 48 * block);
    return;
  }
  block *= size >> 2;
  for (let quarter = run; quarter < bytes; quarter <<= 2, block >>= 2) {
    mergeBlocks(z, z + bytes, quarter, twiddles + 48 * block);
  }
}

/** The radix-2 level of a size that is no power of 4; it is its own adjoint. */
function mixHalves(z: usize, half: usize): void {
  for (const end = z + half; z < end; z += 16) {
    const a = v128.load(z);
    const b = v128.load(z + half);
    v128.store(z, f64x2.add(a, b));
    v128.store(z + half, f64x2.sub(a, b));
  }
}

export function fft(size: usize, width: usize, z: usize, twiddles: usize): void {
  const run = at(2 * width);
  if (ctz(size) & 1) {
    mixHalves(at(z), at(size * width));
    split(at(z), size >> 1, run, 0, at(twiddles));
    split(at(z + size * width), size >> 1, run, 1, at(twiddles));
  } else split(at(z), size, run, 0, at(twiddles));
}

export function fftAdjoint(size: usize, width: usize, z: usize, twiddles: usize): void {
  const run = at(2 * width);
  if (ctz(size) & 1) {
    merge(at(z), size >> 1, run, 0, at(twiddles));
    merge(at(z + size * width), size >> 1, run, 1, at(twiddles));
    mixHalves(at(z), at(size * width));
  } else merge(at(z), size, run, 0, at(twiddles));
}

export function modulate(count: usize, width: usize, z: usize, factors: usize, sign: f64): void {
  const signs = f64x2(sign, -sign);
  const end = at(factors + 2 * count);
  if (width === 1) {
    for (let p = at(z), w = at(factors); w < end; p += 16, w += 16)
      v128.store(p, product(v128.load(p), realAt(w), f64x2.mul(realAt(w + 8), signs)));
    return;
  }
  for (let p = at(z), w = at(factors); w < end; w += 16) {
    const real = realAt(w);
    const imaginary = f64x2.mul(realAt(w + 8), signs);
    const stop = p + at(2 * width);
    do {
      v128.store(p, product(v128.load(p), real, imaginary));
      p += 16;
    } while (p < stop);
  }
}
