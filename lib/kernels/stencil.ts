import { addProduct, at } from "./shared/simd";

export function stencil(count: usize, taps: usize, weights: usize, offsets: usize, x: usize, y: usize): void {
  const first = at(weights);
  const last = at(weights + taps);
  const end = at(y + count);
  let p = at(x);
  let q = at(y);
  // Eight sums at a time hide the latency of an addition.
  for (; q + 128 <= end; p += 128, q += 128) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    let s6 = s0;
    let s7 = s0;
    for (let w = first, offset = at(offsets); w < last; w += 8, offset += 4) {
      const weight = v128.load_splat<f64>(w);
      const source = p + at(<usize>load<i32>(offset));
      s0 = addProduct(s0, weight, v128.load(source));
      s1 = addProduct(s1, weight, v128.load(source, 16));
      s2 = addProduct(s2, weight, v128.load(source, 32));
      s3 = addProduct(s3, weight, v128.load(source, 48));
      s4 = addProduct(s4, weight, v128.load(source, 64));
      s5 = addProduct(s5, weight, v128.load(source, 80));
      s6 = addProduct(s6, weight, v128.load(source, 96));
      s7 = addProduct(s7, weight, v128.load(source, 112));
    }
    v128.store(q, s0);
    v128.store(q, s1, 16);
    v128.store(q, s2, 32);
    v128.store(q, s3, 48);
    v128.store(q, s4, 64);
    v128.store(q, s5, 80);
    v128.store(q, s6, 96);
    v128.store(q, s7, 112);
  }
  for (; q < end; p += 8, q += 8) {
    let sum: f64 = 0;
    for (let w = first, offset = at(offsets); w < last; w += 8, offset += 4)
      sum += load<f64>(w) * load<f64>(p + at(<usize>load<i32>(offset)));
    store<f64>(q, sum);
  }
}
