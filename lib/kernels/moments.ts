import { at } from "./shared/simd";
import { entry } from "./shared/sparse";
import { axpy } from "./vector";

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
    const source = from + entry(rows, k) * fromStride;
    const target = to + entry(rows, k) * toStride;
    axpy(packed, 1, source, target);
    axpy(size, value, source + packed, target + packed);
    const last = at(target + packed + size);
    store<f64>(last, load<f64>(last) + value * value * load<f64>(at(source + packed + size)));
  }
}
