import { gaussJordan } from "./factor";
import { addProduct, at } from "./shared/simd";
import { entry } from "./shared/sparse";

/** y ← y + a·x between byte offsets. Records are short, so it goes by pairs to the end. */
function addPairs(count: usize, a: f64, x: usize, y: usize): void {
  const end = x + at(count);
  const weight = f64x2.splat(a);
  let p = x;
  let q = y;
  for (; p + 32 <= end; p += 32, q += 32) {
    v128.store(q, addProduct(v128.load(q), weight, v128.load(p)));
    v128.store(q, addProduct(v128.load(q, 16), weight, v128.load(p, 16)), 16);
  }
  if (p + 16 <= end) v128.store(q, addProduct(v128.load(q), weight, v128.load(p)));
  if (count & 1) store<f64>(y + at(count - 1), load<f64>(y + at(count - 1)) + a * load<f64>(end - 8));
}

export function addMoments(
  first: usize,
  end: usize,
  rows: usize,
  values: usize,
  size: usize,
  from: usize,
  fromStride: usize,
  to: usize,
  toStride: usize,
): void {
  const packed = (size * (size + 1)) >> 1;
  for (let k = first; k < end; k++) {
    const value = load<f64>(at(values + k));
    const source = at(from + entry(rows, k) * fromStride);
    const target = at(to + entry(rows, k) * toStride);
    inline.always(addPairs(packed, 1, source, target));
    inline.always(addPairs(size, value, source + at(packed), target + at(packed)));
    const last = at(packed + size);
    store<f64>(target + last, load<f64>(target + last) + value * value * load<f64>(source + last));
  }
}

export function posterior(
  size: usize,
  record: usize,
  weight: f64,
  shrinkage: f64,
  precision: usize,
  pull: usize,
  total: usize,
  system: usize,
): f64 {
  const width = size + 1;
  const vector = record + ((size * width) >> 1);
  for (let i: usize = 0, k: usize = 0; i < size; i++) {
    for (let j: usize = 0; j <= i; j++, k++) {
      const sum = weight * load<f64>(at(record + k)) + load<f64>(at(precision + i * size + j));
      store<f64>(at(system + i * width + j), sum);
      store<f64>(at(system + j * width + i), sum);
    }
    store<f64>(at(system + i * width + size), weight * load<f64>(at(vector + i)) + load<f64>(at(pull + i)));
  }
  gaussJordan(size, width, system, system + size * width);

  let squares = load<f64>(at(vector + size));
  let freedom = <f64>size;
  for (let i: usize = 0, k: usize = 0; i < size; i++) {
    const mean = load<f64>(at(system + i * width + size));
    squares -= 2 * mean * load<f64>(at(vector + i));
    store<f64>(at(vector + i), mean);
    for (let j: usize = 0; j <= i; j++, k++) {
      const covariance = load<f64>(at(system + i * width + j));
      const product = mean * load<f64>(at(vector + j));
      const copies: f64 = j < i ? 2 : 1;
      squares += copies * product * load<f64>(at(record + k));
      freedom -= copies * covariance * load<f64>(at(precision + i * size + j));
      store<f64>(at(total + k), load<f64>(at(total + k)) + (product + covariance));
      store<f64>(at(record + k), product + shrinkage * covariance);
    }
  }
  store<f64>(at(vector + size), 1);
  return squares + (shrinkage * freedom) / weight;
}
