// One level of a periodic wavelet transform, along rows or columns. The plain twins describe the layouts.
import { addProduct, at } from "./shared/simd";

/** Where the first filter window starts in a line of even length. */
function firstSample(even: usize, taps: usize): usize {
  return (even - (((taps >> 1) - 1) % even)) % even;
}

function copyOne(from: usize, to: usize): void {
  store<f64>(at(to), load<f64>(at(from)));
}

/** (u, v) ← (u + ua·a + ub·b, v + va·a + vb·b) for four rows, given by their byte offsets. */
function addMixture(
  width: usize,
  a: usize,
  b: usize,
  u: usize,
  v: usize,
  ua: f64,
  ub: f64,
  va: f64,
  vb: f64,
): void {
  const uas = f64x2.splat(ua);
  const ubs = f64x2.splat(ub);
  const vas = f64x2.splat(va);
  const vbs = f64x2.splat(vb);
  const end = at(width >> 1) << 1;
  for (let j: usize = 0; j < end; j += 16) {
    const first = v128.load(a + j);
    const second = v128.load(b + j);
    v128.store(u + j, addProduct(addProduct(v128.load(u + j), uas, first), ubs, second));
    v128.store(v + j, addProduct(addProduct(v128.load(v + j), vas, first), vbs, second));
  }
  if (width & 1) {
    store<f64>(u + end, load<f64>(u + end) + ua * load<f64>(a + end) + ub * load<f64>(b + end));
    store<f64>(v + end, load<f64>(v + end) + va * load<f64>(a + end) + vb * load<f64>(b + end));
  }
}

export function splitRows(
  rows: usize,
  columns: usize,
  stride: usize,
  taps: usize,
  filters: usize,
  from: usize,
  to: usize,
  line: usize,
): void {
  const half = columns >> 1;
  const even = half << 1;
  const start = half ? firstSample(even, taps) : 0;
  const low = at(filters);
  const high = at(filters + taps);
  for (let i: usize = 0; i < rows; i++, from += stride, to += stride) {
    if (columns & 1) copyOne(from + even, to + half);
    if (!half) continue;
    // The row, rotated and continued periodically, so that no window wraps.
    memory.copy(at(line), at(from + start), at(even - start));
    memory.copy(at(line + even - start), at(from), at(start));
    for (let j: usize = 0; j < taps - 2; j++) copyOne(line + j, line + even + j);
    for (let k: usize = 0; k < half; k++) {
      const window = at(line + 2 * k);
      let smooth = f64x2.mul(v128.load(window), v128.load(low));
      let detail = f64x2.mul(v128.load(window), v128.load(high));
      for (let t: usize = 16; t < at(taps); t += 16) {
        const pair = v128.load(window + t);
        smooth = addProduct(smooth, pair, v128.load(low + t));
        detail = addProduct(detail, pair, v128.load(high + t));
      }
      const both = f64x2.add(
        v128.shuffle<f64>(smooth, detail, 0, 2),
        v128.shuffle<f64>(smooth, detail, 1, 3),
      );
      v128.store_lane<f64>(at(to + k), both, 0);
      v128.store_lane<f64>(at(to + columns - half + k), both, 1);
    }
  }
}

export function mergeRows(
  rows: usize,
  columns: usize,
  stride: usize,
  taps: usize,
  filters: usize,
  from: usize,
  to: usize,
  line: usize,
): void {
  const half = columns >> 1;
  const even = half << 1;
  const start = half ? firstSample(even, taps) : 0;
  for (let i: usize = 0; i < rows; i++, from += stride, to += stride) {
    if (columns & 1) copyOne(from + half, to + even);
    if (!half) continue;
    memory.fill(at(line), 0, at(even + taps - 2));
    for (let t: usize = 0; t < taps; t += 2) {
      const low = v128.load(at(filters + t));
      const high = v128.load(at(filters + taps + t));
      const details = at(columns - half);
      const end = at(from + half);
      for (let smooth = at(from), pair = at(line + t); smooth < end; smooth += 8, pair += 16) {
        const sum = addProduct(v128.load(pair), low, v128.load_splat<f64>(smooth));
        v128.store(pair, addProduct(sum, high, v128.load_splat<f64>(smooth + details)));
      }
    }
    // Fold the overhang back, from its end: it may be longer than the row.
    for (let j = taps - 2; j > 0; j--) {
      const place = at(line + j - 1);
      store<f64>(place, load<f64>(place) + load<f64>(place + at(even)));
    }
    memory.copy(at(to + start), at(line), at(even - start));
    memory.copy(at(to), at(line + even - start), at(start));
  }
}

function passColumns(
  rows: usize,
  columns: usize,
  stride: usize,
  taps: usize,
  filters: usize,
  samples: usize,
  bands: usize,
  merge: bool,
): void {
  const half = rows >> 1;
  const even = half << 1;
  for (let i: usize = 0; i < rows; i++)
    memory.fill(at((merge ? samples : bands) + i * stride), 0, at(columns));
  if (rows & 1) {
    const last = at(samples + even * stride);
    const carried = at(bands + half * stride);
    memory.copy(merge ? last : carried, merge ? carried : last, at(columns));
  }
  for (let k: usize = 0; k < half; k++) {
    const smooth = at(bands + k * stride);
    const detail = at(bands + (rows - half + k) * stride);
    const start = firstSample(even, taps) + 2 * k;
    for (let t: usize = 0; t < taps; t += 2) {
      const a = at(samples + ((start + t) % even) * stride);
      const b = at(samples + ((start + t + 1) % even) * stride);
      const h0 = load<f64>(at(filters + t));
      const h1 = load<f64>(at(filters + t), 8);
      const g0 = load<f64>(at(filters + taps + t));
      const g1 = load<f64>(at(filters + taps + t), 8);
      if (merge) addMixture(columns, smooth, detail, a, b, h0, g0, h1, g1);
      else addMixture(columns, a, b, smooth, detail, h0, h1, g0, g1);
    }
  }
}

export function splitColumns(
  rows: usize,
  columns: usize,
  stride: usize,
  taps: usize,
  filters: usize,
  from: usize,
  to: usize,
): void {
  passColumns(rows, columns, stride, taps, filters, from, to, false);
}

export function mergeColumns(
  rows: usize,
  columns: usize,
  stride: usize,
  taps: usize,
  filters: usize,
  from: usize,
  to: usize,
): void {
  passColumns(rows, columns, stride, taps, filters, to, from, true);
}
