import { addProduct, at, total } from "./shared/simd";
import { entry } from "./shared/sparse";
import { axpy, dot } from "./vector";

// Four columns at a time, so that each load of the vector serves four products.

export function dotListed(count: usize, list: usize, x: usize, height: usize, values: usize, y: usize): void {
  const end = at(height);
  const q = at(y);
  let c: usize = 0;
  for (; c + 4 <= count; c += 4) {
    const p0 = at(values + entry(list, c) * height);
    const p1 = at(values + entry(list, c + 1) * height);
    const p2 = at(values + entry(list, c + 2) * height);
    const p3 = at(values + entry(list, c + 3) * height);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let i: usize = 0; i < end; i += 32) {
      const u = v128.load(q + i);
      const v = v128.load(q + i, 16);
      s0 = f64x2.add(s0, addProduct(f64x2.mul(u, v128.load(p0 + i)), v, v128.load(p0 + i, 16)));
      s1 = f64x2.add(s1, addProduct(f64x2.mul(u, v128.load(p1 + i)), v, v128.load(p1 + i, 16)));
      s2 = f64x2.add(s2, addProduct(f64x2.mul(u, v128.load(p2 + i)), v, v128.load(p2 + i, 16)));
      s3 = f64x2.add(s3, addProduct(f64x2.mul(u, v128.load(p3 + i)), v, v128.load(p3 + i, 16)));
    }
    const out = at(x + c);
    store<f64>(out, total(s0));
    store<f64>(out, total(s1), 8);
    store<f64>(out, total(s2), 16);
    store<f64>(out, total(s3), 24);
  }
  for (; c < count; c++) store<f64>(at(x + c), dot(height, values + entry(list, c) * height, y));
}

export function addListed(count: usize, list: usize, x: usize, height: usize, values: usize, y: usize): void {
  const end = at(height);
  const q = at(y);
  let c: usize = 0;
  for (; c + 4 <= count; c += 4) {
    const p0 = at(values + entry(list, c) * height);
    const p1 = at(values + entry(list, c + 1) * height);
    const p2 = at(values + entry(list, c + 2) * height);
    const p3 = at(values + entry(list, c + 3) * height);
    const w0 = v128.load64_splat(at(x + c));
    const w1 = v128.load64_splat(at(x + c), 8);
    const w2 = v128.load64_splat(at(x + c), 16);
    const w3 = v128.load64_splat(at(x + c), 24);
    for (let i: usize = 0; i < end; i += 32) {
      const u0 = addProduct(f64x2.mul(w0, v128.load(p0 + i)), w1, v128.load(p1 + i));
      const u1 = addProduct(f64x2.mul(w2, v128.load(p2 + i)), w3, v128.load(p3 + i));
      v128.store(q + i, f64x2.add(v128.load(q + i), f64x2.add(u0, u1)));
      const v0 = addProduct(f64x2.mul(w0, v128.load(p0 + i, 16)), w1, v128.load(p1 + i, 16));
      const v1 = addProduct(f64x2.mul(w2, v128.load(p2 + i, 16)), w3, v128.load(p3 + i, 16));
      v128.store(q + i, f64x2.add(v128.load(q + i, 16), f64x2.add(v0, v1)), 16);
    }
  }
  for (; c < count; c++) axpy(height, load<f64>(at(x + c)), values + entry(list, c) * height, y);
}

export function squareListed(
  count: usize,
  list: usize,
  x: usize,
  height: usize,
  values: usize,
  y: usize,
): void {
  const q = at(y);
  for (let c: usize = 0; c < count; c++) {
    const p = at(values + entry(list, c) * height);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    for (let i: usize = 0; i < at(height); i += 32) {
      const u = v128.load(p + i);
      const v = v128.load(p + i, 16);
      s0 = addProduct(s0, f64x2.mul(u, u), v128.load(q + i));
      s1 = addProduct(s1, f64x2.mul(v, v), v128.load(q + i, 16));
    }
    store<f64>(at(x + c), total(f64x2.add(s0, s1)));
  }
}

/** Rows taken together: enough to hide the sums across lanes, and few enough for every column's share to stay in the cache. */
const DEPTH: usize = 256;

function addTotals(p: usize, left: v128, right: v128): void {
  const sums = f64x2.add(v128.shuffle<f64>(left, right, 0, 2), v128.shuffle<f64>(left, right, 1, 3));
  v128.store(p, f64x2.add(v128.load(p), sums));
}

/** Adds the products of four interleaved columns with two plain ones to a 4 × 2 tile. */
function addTile(depth: usize, strip: usize, left: usize, right: usize, tile: usize, stride: usize): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  let p = at(strip);
  let q = at(left);
  let r = at(right);
  const end = p + 32 * depth;
  do {
    const u = v128.load(q);
    const v = v128.load(r);
    let a = v128.load(p);
    s00 = addProduct(s00, a, u);
    s01 = addProduct(s01, a, v);
    a = v128.load(p, 16);
    s10 = addProduct(s10, a, u);
    s11 = addProduct(s11, a, v);
    a = v128.load(p, 32);
    s20 = addProduct(s20, a, u);
    s21 = addProduct(s21, a, v);
    a = v128.load(p, 48);
    s30 = addProduct(s30, a, u);
    s31 = addProduct(s31, a, v);
    p += 64;
    q += 16;
    r += 16;
  } while (p < end);
  addTotals(at(tile), s00, s01);
  addTotals(at(tile + stride), s10, s11);
  addTotals(at(tile + 2 * stride), s20, s21);
  addTotals(at(tile + 3 * stride), s30, s31);
}

export function gramOfListed(
  count: usize,
  list: usize,
  from: usize,
  height: usize,
  values: usize,
  weights: usize,
  out: usize,
  strip: usize,
): void {
  const stride = count + 1;
  for (let top: usize = 0; top < height; top += DEPTH) {
    const depth = min(DEPTH, height - top);
    for (let c = from; c < count; c += 4) {
      for (let k: usize = 0; k < 4; k++) {
        const p = at(values + entry(list, min(c + k, count - 1)) * height + top);
        for (let i: usize = 0, q = at(strip + 2 * k); i < at(depth); i += 16, q += 64)
          v128.store(q, f64x2.mul(v128.load(p + i), v128.load(at(weights + top) + i)));
      }
      for (let d: usize = 0; d < min(count, c + 4); d += 2) {
        const left = values + entry(list, d) * height + top;
        const right = values + entry(list, min(d + 1, count - 1)) * height + top;
        addTile(depth, strip, left, right, out + (c - from) * stride + d, stride);
      }
    }
  }
}
