import { at } from "./shared/simd";

// `groups` holds `count` labellings of `length` packed 32-bit integers, one after another.

export function sumByGroup(count: usize, length: usize, groups: usize, x: usize, sums: usize): void {
  const base = at(sums);
  const stride = length << 2;
  let c: usize = 0;
  // Neighbours often share a group, so three labellings at once keep the additions from waiting on each other.
  for (; c + 3 <= count; c += 3) {
    for (let p = at(groups) + c * stride, q = at(x); q < at(x + length); p += 4, q += 8) {
      const value = load<f64>(q);
      const u = base + ((<usize>load<i32>(p)) << 3);
      const v = base + ((<usize>load<i32>(p + stride)) << 3);
      const w = base + ((<usize>load<i32>(p + 2 * stride)) << 3);
      store<f64>(u, load<f64>(u) + value);
      store<f64>(v, load<f64>(v) + value);
      store<f64>(w, load<f64>(w) + value);
    }
  }
  for (; c < count; c++) {
    for (let p = at(groups) + c * stride, q = at(x); q < at(x + length); p += 4, q += 8) {
      const u = base + ((<usize>load<i32>(p)) << 3);
      store<f64>(u, load<f64>(u) + load<f64>(q));
    }
  }
}

function groupValue(base: usize, label: usize): f64 {
  return load<f64>(base + ((<usize>load<i32>(label)) << 3));
}

export function spreadByGroup(count: usize, length: usize, groups: usize, values: usize, x: usize): void {
  const base = at(values);
  const stride = length << 2;
  let c: usize = 0;
  for (; c + 3 <= count; c += 3) {
    for (let p = at(groups) + c * stride, q = at(x); q < at(x + length); p += 4, q += 8) {
      store<f64>(
        q,
        load<f64>(q) + groupValue(base, p) + groupValue(base, p + stride) + groupValue(base, p + 2 * stride),
      );
    }
  }
  for (; c < count; c++) {
    for (let p = at(groups) + c * stride, q = at(x); q < at(x + length); p += 4, q += 8) {
      store<f64>(q, load<f64>(q) + groupValue(base, p));
    }
  }
}
