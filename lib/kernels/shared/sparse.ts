import { at } from "./simd";

// `starts` and `rows` are packed 32-bit integers.

export function entry(list: usize, index: usize): usize {
  return <usize>load<i32>(at(list) + (index << 2));
}

export function addColumn(j: usize, weight: f64, starts: usize, rows: usize, values: usize, y: usize): void {
  const first = entry(starts, j);
  const base = at(y);
  let p = at(rows) + (first << 2);
  let q = at(values + first);
  const end = at(rows) + (entry(starts, j + 1) << 2);
  for (; p + 8 <= end; p += 8, q += 16) {
    const u = base + ((<usize>load<i32>(p)) << 3);
    const v = base + ((<usize>load<i32>(p, 4)) << 3);
    store<f64>(u, load<f64>(u) + weight * load<f64>(q));
    store<f64>(v, load<f64>(v) + weight * load<f64>(q, 8));
  }
  if (p < end) {
    const u = base + ((<usize>load<i32>(p)) << 3);
    store<f64>(u, load<f64>(u) + weight * load<f64>(q));
  }
}

export function dotColumn(j: usize, starts: usize, rows: usize, values: usize, y: usize): f64 {
  const first = entry(starts, j);
  const base = at(y);
  let p = at(rows) + (first << 2);
  let q = at(values + first);
  const end = at(rows) + (entry(starts, j + 1) << 2);
  let even: f64 = 0;
  let odd: f64 = 0;
  for (; p + 8 <= end; p += 8, q += 16) {
    even += load<f64>(q) * load<f64>(base + ((<usize>load<i32>(p)) << 3));
    odd += load<f64>(q, 8) * load<f64>(base + ((<usize>load<i32>(p, 4)) << 3));
  }
  if (p < end) even += load<f64>(q) * load<f64>(base + ((<usize>load<i32>(p)) << 3));
  return even + odd;
}
