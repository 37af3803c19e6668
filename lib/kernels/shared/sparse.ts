import { addProduct, at, total } from "./simd";

// `starts` and `rows` are packed 32-bit integers.

export function entry(list: usize, index: usize): usize {
  return <usize>load<i32>(at(list) + (index << 2));
}

/** The byte address of the entry of `base` whose row is stored at `p`. */
function place(base: usize, p: usize): usize {
  return base + ((<usize>load<i32>(p)) << 3);
}

export function loadPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

export function addColumn(j: usize, weight: f64, starts: usize, rows: usize, values: usize, y: usize): void {
  const first = entry(starts, j);
  const base = at(y);
  let p = at(rows) + (first << 2);
  let q = at(values + first);
  const end = at(rows) + (entry(starts, j + 1) << 2);
  for (; p + 16 <= end; p += 16, q += 32) {
    const s = base + ((<usize>load<i32>(p)) << 3);
    const t = base + ((<usize>load<i32>(p, 4)) << 3);
    const u = base + ((<usize>load<i32>(p, 8)) << 3);
    const v = base + ((<usize>load<i32>(p, 12)) << 3);
    store<f64>(s, load<f64>(s) + weight * load<f64>(q));
    store<f64>(t, load<f64>(t) + weight * load<f64>(q, 8));
    store<f64>(u, load<f64>(u) + weight * load<f64>(q, 16));
    store<f64>(v, load<f64>(v) + weight * load<f64>(q, 24));
  }
  for (; p < end; p += 4, q += 8) {
    const u = place(base, p);
    store<f64>(u, load<f64>(u) + weight * load<f64>(q));
  }
}

export function dotColumn(j: usize, starts: usize, rows: usize, values: usize, y: usize): f64 {
  const first = entry(starts, j);
  const base = at(y);
  let p = at(rows) + (first << 2);
  let q = at(values + first);
  const end = at(rows) + (entry(starts, j + 1) << 2);
  let low = f64x2.splat(0);
  let high = low;
  for (; p + 16 <= end; p += 16, q += 32) {
    const s = base + ((<usize>load<i32>(p)) << 3);
    const t = base + ((<usize>load<i32>(p, 4)) << 3);
    const u = base + ((<usize>load<i32>(p, 8)) << 3);
    const v = base + ((<usize>load<i32>(p, 12)) << 3);
    low = addProduct(low, v128.load(q), loadPair(s, t));
    high = addProduct(high, v128.load(q, 16), loadPair(u, v));
  }
  let sum = total(f64x2.add(low, high));
  for (; p < end; p += 4, q += 8) sum += load<f64>(q) * load<f64>(place(base, p));
  return sum;
}
