import { gemv } from "./matrix-vector";
import { addProduct, at } from "./shared/simd";
import { axpy, dot, rotate } from "./vector";

export function addOuter(
  rows: usize,
  columns: usize,
  alpha: f64,
  x: usize,
  y: usize,
  a: usize,
  stride: usize,
): void {
  const step = at(stride);
  let i: usize = 0;
  for (; i + 4 <= rows; i += 4) {
    const t0 = alpha * load<f64>(at(x + i));
    const t1 = alpha * load<f64>(at(x + i), 8);
    const t2 = alpha * load<f64>(at(x + i), 16);
    const t3 = alpha * load<f64>(at(x + i), 24);
    const w0 = f64x2.splat(t0);
    const w1 = f64x2.splat(t1);
    const w2 = f64x2.splat(t2);
    const w3 = f64x2.splat(t3);
    let p0 = at(a + i * stride);
    let p1 = p0 + step;
    let p2 = p1 + step;
    let p3 = p2 + step;
    let q = at(y);
    for (const end = at(y + (columns & ~3)); q < end; q += 32, p0 += 32, p1 += 32, p2 += 32, p3 += 32) {
      const u = v128.load(q);
      const v = v128.load(q, 16);
      addFour(p0, w0, u, v);
      addFour(p1, w1, u, v);
      addFour(p2, w2, u, v);
      addFour(p3, w3, u, v);
    }
    for (const end = at(y + columns); q < end; q += 8, p0 += 8, p1 += 8, p2 += 8, p3 += 8) {
      const u = load<f64>(q);
      store<f64>(p0, load<f64>(p0) + t0 * u);
      store<f64>(p1, load<f64>(p1) + t1 * u);
      store<f64>(p2, load<f64>(p2) + t2 * u);
      store<f64>(p3, load<f64>(p3) + t3 * u);
    }
  }
  for (; i < rows; i++) axpy(columns, alpha * load<f64>(at(x + i)), y, a + i * stride);
}

function addFour(p: usize, weight: v128, left: v128, right: v128): void {
  v128.store(p, addProduct(v128.load(p), weight, left));
  v128.store(p, addProduct(v128.load(p, 16), weight, right), 16);
}

export function reflectRows(
  rows: usize,
  columns: usize,
  tau: f64,
  v: usize,
  a: usize,
  stride: usize,
  work: usize,
): void {
  // Four rows at a time, so that the update finds them in the cache.
  for (let i: usize = 0; i < rows; i += 4) {
    const count = min<usize>(4, rows - i);
    gemv(count, columns, a + i * stride, stride, v, work);
    addOuter(count, columns, -tau, work, v, a + i * stride, stride);
  }
}

export function rotateRows(count: usize, columns: usize, angles: usize, a: usize): void {
  for (let i: usize = 0; i < count; i++) {
    const p = at(angles + 2 * i);
    rotate(columns, load<f64>(p), load<f64>(p, 8), a + i * columns, a + (i + 1) * columns);
  }
}

export function choleskySolve(n: usize, l: usize, x: usize): void {
  for (let i: usize = 0; i < n; i++) {
    const row = l + i * n;
    store<f64>(at(x + i), (load<f64>(at(x + i)) - dot(i, row, x)) / load<f64>(at(row + i)));
  }
  for (let i = n; i-- > 0; ) {
    const row = l + i * n;
    const value = load<f64>(at(x + i)) / load<f64>(at(row + i));
    store<f64>(at(x + i), value);
    axpy(i, -value, row, x);
  }
}

export function gaussJordan(size: usize, width: usize, a: usize, work: usize): void {
  const pivotRow = work + size;
  for (let p: usize = 0; p < size; p++) {
    const row = a + p * width;
    const reciprocal = 1 / load<f64>(at(row + p));
    store<f64>(at(row + p), 1);
    for (let j: usize = 0; j < width; j++) store<f64>(at(pivotRow + j), reciprocal * load<f64>(at(row + j)));
    for (let i: usize = 0; i < size; i++) {
      store<f64>(at(work + i), load<f64>(at(a + i * width + p)));
      store<f64>(at(a + i * width + p), 0);
    }
    addOuter(size, width, -1, work, pivotRow, a, width);
    for (let j: usize = 0; j < width; j++) store<f64>(at(row + j), load<f64>(at(pivotRow + j)));
  }
}
