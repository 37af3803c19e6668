import { addProduct, at, total } from "./shared/simd";

export function dot(n: usize, x: usize, y: usize): f64 {
  let p = at(x);
  let q = at(y);
  const end = p + at(n);
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; p + 64 <= end; p += 64, q += 64) {
    s0 = addProduct(s0, v128.load(p), v128.load(q));
    s1 = addProduct(s1, v128.load(p, 16), v128.load(q, 16));
    s2 = addProduct(s2, v128.load(p, 32), v128.load(q, 32));
    s3 = addProduct(s3, v128.load(p, 48), v128.load(q, 48));
  }
  let sum = total(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; p < end; p += 8, q += 8) sum += load<f64>(p) * load<f64>(q);
  return sum;
}

export function axpy(n: usize, a: f64, x: usize, y: usize): void {
  let p = at(x);
  let q = at(y);
  const end = p + at(n);
  const weight = f64x2.splat(a);
  for (; p + 64 <= end; p += 64, q += 64) {
    v128.store(q, addProduct(v128.load(q), weight, v128.load(p)));
    v128.store(q, addProduct(v128.load(q, 16), weight, v128.load(p, 16)), 16);
    v128.store(q, addProduct(v128.load(q, 32), weight, v128.load(p, 32)), 32);
    v128.store(q, addProduct(v128.load(q, 48), weight, v128.load(p, 48)), 48);
  }
  for (; p < end; p += 8, q += 8) store<f64>(q, load<f64>(q) + a * load<f64>(p));
}

export function rotate(n: usize, c: f64, s: f64, x: usize, y: usize): void {
  let p = at(x);
  let q = at(y);
  const end = p + at(n);
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  for (; p + 32 <= end; p += 32, q += 32) {
    const u0 = v128.load(p);
    const v0 = v128.load(q);
    const u1 = v128.load(p, 16);
    const v1 = v128.load(q, 16);
    v128.store(p, addProduct(f64x2.mul(cosine, u0), sine, v0));
    v128.store(p, addProduct(f64x2.mul(cosine, u1), sine, v1), 16);
    v128.store(q, f64x2.sub(f64x2.mul(cosine, v0), f64x2.mul(sine, u0)));
    v128.store(q, f64x2.sub(f64x2.mul(cosine, v1), f64x2.mul(sine, u1)), 16);
  }
  for (; p < end; p += 8, q += 8) {
    const u = load<f64>(p);
    const v = load<f64>(q);
    store<f64>(p, c * u + s * v);
    store<f64>(q, c * v - s * u);
  }
}
