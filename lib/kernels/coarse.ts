import { addProduct, at } from "./shared/simd";

/** Adding 1.5·2⁵² rounds a double to an integer and leaves that in its low bits. */
const ROUNDER: f64 = 6755399441055744;

export function addSquares(n: usize, x: usize, sums: usize): void {
  let p = at(x);
  let q = at(sums);
  const end = p + at(n);
  for (; p + 32 <= end; p += 32, q += 32) {
    const u = v128.load(p);
    const v = v128.load(p, 16);
    v128.store(q, addProduct(v128.load(q), u, u));
    v128.store(q, addProduct(v128.load(q, 16), v, v), 16);
  }
  for (; p < end; p += 8, q += 8) store<f64>(q, load<f64>(q) + load<f64>(p) * load<f64>(p));
}

export function roundRowPair(width: usize, first: usize, second: usize, scales: usize, words: usize): void {
  const rounder = f64x2.splat(ROUNDER);
  let p = at(first);
  let q = at(second);
  let out = at(words);
  for (let s = at(scales), end = at(scales + width); s < end; s += 32, p += 32, q += 32, out += 16) {
    const s0 = v128.load(s);
    const s1 = v128.load(s, 16);
    const p0 = addProduct(rounder, s0, v128.load(p));
    const p1 = addProduct(rounder, s1, v128.load(p, 16));
    const q0 = addProduct(rounder, s0, v128.load(q));
    const q1 = addProduct(rounder, s1, v128.load(q, 16));
    const low = v128.and(v128.shuffle<i32>(p0, p1, 0, 2, 4, 6), i32x4.splat(0xffff));
    v128.store(out, v128.or(low, i32x4.shl(v128.shuffle<i32>(q0, q1, 0, 2, 4, 6), 16)));
  }
}

export function coarseProducts(pairs: usize, width: usize, words: usize, y: usize, sums: usize): void {
  const step = width << 2;
  memory.fill(at(sums), 0, step);
  for (let i: usize = 0; i < pairs; i += 4) {
    const weights = at(y) + (i << 2);
    const w0 = v128.load32_splat(weights);
    const w1 = v128.load32_splat(weights, 4);
    const w2 = v128.load32_splat(weights, 8);
    const w3 = v128.load32_splat(weights, 12);
    let p0 = at(words) + i * step;
    let p1 = p0 + step;
    let p2 = p1 + step;
    let p3 = p2 + step;
    for (let q = at(sums), end = q + step; q < end; q += 16, p0 += 16, p1 += 16, p2 += 16, p3 += 16) {
      const u = i32x4.add(i32x4.dot_i16x8_s(w0, v128.load(p0)), i32x4.dot_i16x8_s(w1, v128.load(p1)));
      const v = i32x4.add(i32x4.dot_i16x8_s(w2, v128.load(p2)), i32x4.dot_i16x8_s(w3, v128.load(p3)));
      v128.store(q, i32x4.add(v128.load(q), i32x4.add(u, v)));
    }
  }
}
