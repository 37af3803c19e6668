// The FFT's levels of radix 3 and 5. The plain twins describe the layouts.
import { conjugateProduct, imaginaryAt, product, realAt, swapped } from "./shared/complex";
import { addProduct, at } from "./shared/simd";

const SIN_THIRD: f64 = 0.8660254037844386;
const SIN_FIFTH: f64 = 0.9510565162951535;
const SIN_TWO_FIFTHS: f64 = 0.5877852522924731;
/** Half the gap between the cosines of one and two fifths of a turn, whose mean is −¼. */
const COSINE_GAP: f64 = 0.5590169943749475;

function splitThirds(z: usize, end: usize, part: usize, w: usize): void {
  const half = f64x2.splat(-0.5);
  const sine = f64x2(SIN_THIRD, -SIN_THIRD);
  for (; z < end; z += 2 * part, w += 32) {
    const re1 = realAt(w);
    const im1 = imaginaryAt(w);
    const re2 = realAt(w + 16);
    const im2 = imaginaryAt(w + 16);
    const stop = z + part;
    do {
      const a = v128.load(z);
      const b = product(v128.load(z + part), re1, im1);
      const c = product(v128.load(z + 2 * part), re2, im2);
      const sum = f64x2.add(b, c);
      const even = addProduct(a, half, sum);
      const odd = f64x2.mul(swapped(f64x2.sub(b, c)), sine);
      v128.store(z, f64x2.add(a, sum));
      v128.store(z + part, f64x2.add(even, odd));
      v128.store(z + 2 * part, f64x2.sub(even, odd));
      z += 16;
    } while (z < stop);
  }
}

function mergeThirds(z: usize, end: usize, part: usize, w: usize): void {
  const half = f64x2.splat(-0.5);
  const sine = f64x2(-SIN_THIRD, SIN_THIRD);
  for (; z < end; z += 2 * part, w += 32) {
    const re1 = realAt(w);
    const im1 = imaginaryAt(w);
    const re2 = realAt(w + 16);
    const im2 = imaginaryAt(w + 16);
    const stop = z + part;
    do {
      const a = v128.load(z);
      const b = v128.load(z + part);
      const c = v128.load(z + 2 * part);
      const sum = f64x2.add(b, c);
      const even = addProduct(a, half, sum);
      const odd = f64x2.mul(swapped(f64x2.sub(b, c)), sine);
      v128.store(z, f64x2.add(a, sum));
      v128.store(z + part, conjugateProduct(f64x2.add(even, odd), re1, im1));
      v128.store(z + 2 * part, conjugateProduct(f64x2.sub(even, odd), re2, im2));
      z += 16;
    } while (z < stop);
  }
}

// The four twiddles of radix 5 would not stay in registers, so each is read where it is used.

function twiddled(z: usize, w: usize): v128 {
  return product(v128.load(z), realAt(w), imaginaryAt(w));
}

function storeUntwiddled(z: usize, value: v128, w: usize): void {
  v128.store(z, conjugateProduct(value, realAt(w), imaginaryAt(w)));
}

function splitFifths(z: usize, end: usize, part: usize, w: usize): void {
  const mean = f64x2.splat(-0.25);
  const gap = f64x2.splat(COSINE_GAP);
  const sine1 = f64x2(SIN_FIFTH, -SIN_FIFTH);
  const sine2 = f64x2(SIN_TWO_FIFTHS, -SIN_TWO_FIFTHS);
  for (; z < end; z += 4 * part, w += 64) {
    const stop = z + part;
    do {
      const a = v128.load(z);
      const b = inline.always(twiddled(z + part, w));
      const c = inline.always(twiddled(z + 2 * part, w + 16));
      const d = inline.always(twiddled(z + 3 * part, w + 32));
      const e = inline.always(twiddled(z + 4 * part, w + 48));
      const outer = f64x2.add(b, e);
      const inner = f64x2.add(c, d);
      const outerGap = swapped(f64x2.sub(b, e));
      const innerGap = swapped(f64x2.sub(c, d));
      const sum = f64x2.add(outer, inner);
      const middle = addProduct(a, mean, sum);
      const spread = f64x2.mul(gap, f64x2.sub(outer, inner));
      const even1 = f64x2.add(middle, spread);
      const even2 = f64x2.sub(middle, spread);
      const odd1 = addProduct(f64x2.mul(sine1, outerGap), sine2, innerGap);
      const odd2 = f64x2.sub(f64x2.mul(sine2, outerGap), f64x2.mul(sine1, innerGap));
      v128.store(z, f64x2.add(a, sum));
      v128.store(z + part, f64x2.add(even1, odd1));
      v128.store(z + 2 * part, f64x2.add(even2, odd2));
      v128.store(z + 3 * part, f64x2.sub(even2, odd2));
      v128.store(z + 4 * part, f64x2.sub(even1, odd1));
      z += 16;
    } while (z < stop);
  }
}

function mergeFifths(z: usize, end: usize, part: usize, w: usize): void {
  const mean = f64x2.splat(-0.25);
  const gap = f64x2.splat(COSINE_GAP);
  const sine1 = f64x2(-SIN_FIFTH, SIN_FIFTH);
  const sine2 = f64x2(-SIN_TWO_FIFTHS, SIN_TWO_FIFTHS);
  for (; z < end; z += 4 * part, w += 64) {
    const stop = z + part;
    do {
      const a = v128.load(z);
      const b = v128.load(z + part);
      const c = v128.load(z + 2 * part);
      const d = v128.load(z + 3 * part);
      const e = v128.load(z + 4 * part);
      const outer = f64x2.add(b, e);
      const inner = f64x2.add(c, d);
      const outerGap = swapped(f64x2.sub(b, e));
      const innerGap = swapped(f64x2.sub(c, d));
      const sum = f64x2.add(outer, inner);
      const middle = addProduct(a, mean, sum);
      const spread = f64x2.mul(gap, f64x2.sub(outer, inner));
      const even1 = f64x2.add(middle, spread);
      const even2 = f64x2.sub(middle, spread);
      const odd1 = addProduct(f64x2.mul(sine1, outerGap), sine2, innerGap);
      const odd2 = f64x2.sub(f64x2.mul(sine2, outerGap), f64x2.mul(sine1, innerGap));
      v128.store(z, f64x2.add(a, sum));
      inline.always(storeUntwiddled(z + part, f64x2.add(even1, odd1), w));
      inline.always(storeUntwiddled(z + 2 * part, f64x2.add(even2, odd2), w + 16));
      inline.always(storeUntwiddled(z + 3 * part, f64x2.sub(even2, odd2), w + 32));
      inline.always(storeUntwiddled(z + 4 * part, f64x2.sub(even1, odd1), w + 48));
      z += 16;
    } while (z < stop);
  }
}

export function oddLevel(radix: usize, blocks: usize, width: usize, z: usize, twiddles: usize): void {
  const end = at(z + 2 * radix * blocks * width);
  if (radix === 3) splitThirds(at(z), end, at(2 * width), at(twiddles));
  else splitFifths(at(z), end, at(2 * width), at(twiddles));
}

export function oddLevelAdjoint(radix: usize, blocks: usize, width: usize, z: usize, twiddles: usize): void {
  const end = at(z + 2 * radix * blocks * width);
  if (radix === 3) mergeThirds(at(z), end, at(2 * width), at(twiddles));
  else mergeFifths(at(z), end, at(2 * width), at(twiddles));
}
