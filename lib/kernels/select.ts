import { at } from "./shared/simd";

export function findLarge(n: usize, x: usize, level: f64, places: usize): usize {
  const levels = f64x2.splat(level);
  let out = at(places);
  let j: usize = 0;
  for (let p = at(x); j + 8 <= n; j += 8, p += 64) {
    const first = f64x2.le(f64x2.abs(v128.load(p)), levels);
    const second = f64x2.le(f64x2.abs(v128.load(p, 16)), levels);
    const third = f64x2.le(f64x2.abs(v128.load(p, 32)), levels);
    const fourth = f64x2.le(f64x2.abs(v128.load(p, 48)), levels);
    const small = i16x8.narrow_i32x4_s(
      v128.shuffle<i32>(first, second, 0, 2, 4, 6),
      v128.shuffle<i32>(third, fourth, 0, 2, 4, 6),
    );
    let large = i16x8.bitmask(small) ^ 255;
    // The first is written whether there is one or not, since a branch on that would often be mispredicted.
    store<u32>(out, <u32>j + ctz(large));
    out += (<usize>(large !== 0)) << 2;
    for (large &= large - 1; large !== 0; large &= large - 1, out += 4) store<u32>(out, <u32>j + ctz(large));
  }
  for (; j < n; j++) {
    store<u32>(out, <u32>j);
    out += (<usize>!(abs(load<f64>(at(x + j))) <= level)) << 2;
  }
  store<u32>(out, 0);
  return (out - at(places)) >> 2;
}
