// The passes before and after the FFT of a DCT. The plain twins describe the layouts.
import { addProduct, at, total } from "./shared/simd";

export function foldSamples(n: usize, x: usize, v: usize, step: usize): void {
  const stride = at(step);
  let front = at(v);
  let back = front + (n - 1) * stride;
  let p = at(x);
  for (; front < back; p += 16, front += stride, back -= stride) {
    store<f64>(front, load<f64>(p));
    store<f64>(back, load<f64>(p, 8));
  }
  if (n & 1) store<f64>(front, load<f64>(p));
}

export function unfoldSamples(n: usize, x: usize, v: usize, step: usize): void {
  const stride = at(step);
  let front = at(v);
  let back = front + (n - 1) * stride;
  let p = at(x);
  for (; front < back; p += 16, front += stride, back -= stride) {
    store<f64>(p, load<f64>(front));
    store<f64>(p, load<f64>(back), 8);
  }
  if (n & 1) store<f64>(p, load<f64>(front));
}

export function gatherCosines(count: usize, taps: usize, z: usize, y: usize): void {
  const end = at(taps + 6 * count);
  for (let tap = at(taps); tap < end; tap += 48) {
    const first = f64x2.mul(v128.load(tap), v128.load(at(z + load<u32>(tap, 32))));
    const both = addProduct(first, v128.load(tap, 16), v128.load(at(z + load<u32>(tap, 36))));
    store<f64>(at(y + load<u32>(tap, 40)), total(both));
  }
}

export function scatterCosines(count: usize, taps: usize, z: usize, y: usize): void {
  const end = at(taps + 6 * count);
  for (let tap = at(taps); tap < end; tap += 48) {
    const value = v128.load_splat<f64>(at(y + load<u32>(tap, 40)));
    const p = at(z + load<u32>(tap, 32));
    const q = at(z + load<u32>(tap, 36));
    v128.store(p, addProduct(v128.load(p), v128.load(tap), value));
    v128.store(q, addProduct(v128.load(q), v128.load(tap, 16), value));
  }
}
