// The passes around the FFT of a strip of an image's lines. The plain twins describe the layouts.
import { swapped } from "./shared/complex";
import { addProduct, at } from "./shared/simd";

function loadApart(p: usize, gap: usize): v128 {
  return v128.load_lane<u64>(p + gap, v128.load_zero<u64>(p), 1);
}

function storeApart(p: usize, gap: usize, pair: v128): void {
  v128.store_lane<u64>(p, pair, 0);
  v128.store_lane<u64>(p + gap, pair, 1);
}

export function packLines(
  count: usize,
  width: usize,
  x: usize,
  step: usize,
  gap: usize,
  z: usize,
  zStep: usize,
): void {
  const apart = at(gap);
  const run = at(2 * width);
  for (let j: usize = 0; j < count; j++, x += step, z += zStep) {
    let p = at(x);
    let q = at(z);
    const stop = q + run;
    if (gap === 1) for (; q < stop; p += 16, q += 16) v128.store(q, v128.load(p));
    else for (; q < stop; p += 2 * apart, q += 16) v128.store(q, loadApart(p, apart));
  }
}

export function unpackLines(
  count: usize,
  width: usize,
  x: usize,
  step: usize,
  gap: usize,
  z: usize,
  zStep: usize,
): void {
  const apart = at(gap);
  const run = at(2 * width);
  for (let j: usize = 0; j < count; j++, x += step, z += zStep) {
    let p = at(x);
    let q = at(z);
    const stop = q + run;
    if (gap === 1) for (; q < stop; p += 16, q += 16) v128.store(p, v128.load(q));
    else for (; q < stop; p += 2 * apart, q += 16) storeApart(p, apart, v128.load(q));
  }
}

export function separateLines(
  n: usize,
  width: usize,
  x: usize,
  step: usize,
  gap: usize,
  z: usize,
  pairs: usize,
): void {
  const apart = at(gap);
  const run = at(2 * width);
  const signs = f64x2(1, -1);
  for (let k: usize = 0, pair = at(pairs); k + k <= n; k++, pair += 40) {
    const lowEven = v128.load_splat<f64>(pair);
    const lowOdd = f64x2.mul(v128.load_splat<f64>(pair, 8), signs);
    const highEven = v128.load_splat<f64>(pair, 16);
    const highOdd = f64x2.mul(v128.load_splat<f64>(pair, 24), signs);
    let p = at(z) + run * load<u32>(pair, 32);
    let q = at(z) + run * load<u32>(pair, 36);
    let low = at(x + k * step);
    let high = k === 0 ? low : at(x + (n - k) * step);
    for (const stop = p + run; p < stop; p += 16, q += 16, low += 2 * apart, high += 2 * apart) {
      const even = f64x2.add(v128.load(p), v128.load(q));
      const odd = swapped(f64x2.sub(v128.load(p), v128.load(q)));
      const u = addProduct(f64x2.mul(lowEven, even), lowOdd, odd);
      const v = addProduct(f64x2.mul(highEven, even), highOdd, odd);
      if (gap === 1) {
        v128.store(low, u);
        v128.store(high, v);
      } else {
        storeApart(low, apart, u);
        storeApart(high, apart, v);
      }
    }
  }
}

export function joinLines(
  n: usize,
  width: usize,
  x: usize,
  step: usize,
  gap: usize,
  z: usize,
  pairs: usize,
): void {
  const apart = at(gap);
  const run = at(2 * width);
  const signs = f64x2(1, -1);
  for (let k: usize = 0, pair = at(pairs); k + k <= n; k++, pair += 40) {
    const lowEven = v128.load_splat<f64>(pair);
    const lowOdd = f64x2.mul(v128.load_splat<f64>(pair, 8), signs);
    const highEven = v128.load_splat<f64>(pair, 16);
    const highOdd = f64x2.mul(v128.load_splat<f64>(pair, 24), signs);
    let p = at(z) + run * load<u32>(pair, 32);
    let q = at(z) + run * load<u32>(pair, 36);
    let low = at(x + k * step);
    let high = k === 0 ? low : at(x + (n - k) * step);
    for (const stop = p + run; p < stop; p += 16, q += 16, low += 2 * apart, high += 2 * apart) {
      const u = gap === 1 ? v128.load(low) : loadApart(low, apart);
      const v = gap === 1 ? v128.load(high) : loadApart(high, apart);
      const even = addProduct(f64x2.mul(lowEven, u), highEven, v);
      const odd = swapped(addProduct(f64x2.mul(lowOdd, u), highOdd, v));
      v128.store(p, f64x2.add(even, odd));
      v128.store(q, f64x2.sub(even, odd));
    }
  }
}

export function mixQuadrants(rows: usize, columns: usize, x: usize): void {
  const half = f64x2.splat(0.5);
  for (let i: usize = 1; i + i < rows; i++) {
    const down = at((rows - 2 * i) * columns);
    let left = at(x + i * columns + 1);
    let right = at(x + i * columns + columns - 1);
    for (; left + 16 < right; left += 16, right -= 16) {
      const a = v128.load(left);
      const b = v128.load(left + down);
      const c = v128.load(right - 8);
      const d = v128.load(right - 8 + down);
      const shift = f64x2.mul(half, f64x2.sub(f64x2.sub(a, b), swapped(f64x2.sub(c, d))));
      const mirrored = swapped(shift);
      v128.store(left, f64x2.sub(a, shift));
      v128.store(left + down, f64x2.add(b, shift));
      v128.store(right - 8, f64x2.add(c, mirrored));
      v128.store(right - 8 + down, f64x2.sub(d, mirrored));
    }
    if (left < right) {
      const shift =
        0.5 * (load<f64>(left) - load<f64>(left + down) - (load<f64>(right) - load<f64>(right + down)));
      store<f64>(left, load<f64>(left) - shift);
      store<f64>(left + down, load<f64>(left + down) + shift);
      store<f64>(right, load<f64>(right) + shift);
      store<f64>(right + down, load<f64>(right + down) - shift);
    }
  }
}
