import { addProduct, at, total } from "./shared/simd";
import { axpy, dot } from "./vector";

// Four rows at a time, so that each load of the vector serves four products.

export function gemv(rows: usize, columns: usize, a: usize, stride: usize, x: usize, y: usize): void {
  const step = at(stride);
  const wide = columns & ~3;
  let i: usize = 0;
  for (; i + 4 <= rows; i += 4) {
    let p0 = at(a + i * stride);
    let p1 = p0 + step;
    let p2 = p1 + step;
    let p3 = p2 + step;
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let q = at(x);
    for (const end = at(x + wide); q < end; q += 32, p0 += 32, p1 += 32, p2 += 32, p3 += 32) {
      const u = v128.load(q);
      const v = v128.load(q, 16);
      s0 = f64x2.add(s0, addProduct(f64x2.mul(u, v128.load(p0)), v, v128.load(p0, 16)));
      s1 = f64x2.add(s1, addProduct(f64x2.mul(u, v128.load(p1)), v, v128.load(p1, 16)));
      s2 = f64x2.add(s2, addProduct(f64x2.mul(u, v128.load(p2)), v, v128.load(p2, 16)));
      s3 = f64x2.add(s3, addProduct(f64x2.mul(u, v128.load(p3)), v, v128.load(p3, 16)));
    }
    let t0 = total(s0);
    let t1 = total(s1);
    let t2 = total(s2);
    let t3 = total(s3);
    for (const end = at(x + columns); q < end; q += 8, p0 += 8, p1 += 8, p2 += 8, p3 += 8) {
      const u = load<f64>(q);
      t0 += u * load<f64>(p0);
      t1 += u * load<f64>(p1);
      t2 += u * load<f64>(p2);
      t3 += u * load<f64>(p3);
    }
    const out = at(y + i);
    store<f64>(out, t0);
    store<f64>(out, t1, 8);
    store<f64>(out, t2, 16);
    store<f64>(out, t3, 24);
  }
  for (; i < rows; i++) store<f64>(at(y + i), dot(columns, a + i * stride, x));
}

export function addRows(
  rows: usize,
  columns: usize,
  alpha: f64,
  a: usize,
  stride: usize,
  y: usize,
  x: usize,
): void {
  const step = at(stride);
  const wide = columns & ~3;
  let i: usize = 0;
  for (; i + 4 <= rows; i += 4) {
    const t0 = alpha * load<f64>(at(y + i));
    const t1 = alpha * load<f64>(at(y + i), 8);
    const t2 = alpha * load<f64>(at(y + i), 16);
    const t3 = alpha * load<f64>(at(y + i), 24);
    if (t0 === 0 && t1 === 0 && t2 === 0 && t3 === 0) continue;
    const w0 = f64x2.splat(t0);
    const w1 = f64x2.splat(t1);
    const w2 = f64x2.splat(t2);
    const w3 = f64x2.splat(t3);
    let p0 = at(a + i * stride);
    let p1 = p0 + step;
    let p2 = p1 + step;
    let p3 = p2 + step;
    let q = at(x);
    for (const end = at(x + wide); q < end; q += 32, p0 += 32, p1 += 32, p2 += 32, p3 += 32) {
      const u0 = addProduct(f64x2.mul(w0, v128.load(p0)), w1, v128.load(p1));
      const u1 = addProduct(f64x2.mul(w2, v128.load(p2)), w3, v128.load(p3));
      v128.store(q, f64x2.add(v128.load(q), f64x2.add(u0, u1)));
      const v0 = addProduct(f64x2.mul(w0, v128.load(p0, 16)), w1, v128.load(p1, 16));
      const v1 = addProduct(f64x2.mul(w2, v128.load(p2, 16)), w3, v128.load(p3, 16));
      v128.store(q, f64x2.add(v128.load(q, 16), f64x2.add(v0, v1)), 16);
    }
    for (const end = at(x + columns); q < end; q += 8, p0 += 8, p1 += 8, p2 += 8, p3 += 8) {
      const sum = t0 * load<f64>(p0) + t1 * load<f64>(p1) + t2 * load<f64>(p2) + t3 * load<f64>(p3);
      store<f64>(q, load<f64>(q) + sum);
    }
  }
  for (; i < rows; i++) axpy(columns, alpha * load<f64>(at(y + i)), a + i * stride, x);
}
