import { addProduct, at, total } from "./shared/simd";
import { dotColumn, entry, loadPair } from "./shared/sparse";

/** Rows rounded together: enough to hide the sums across lanes, and few enough for every column's share to stay in the cache. */
const DEPTH: usize = 512;
/** The length that those rows of a column are scaled to. By Cauchy-Schwarz, their products then fit 32 bits. */
const LENGTH: f64 = 32767;
/** Adding 1.5·2⁵² rounds a double to an integer and leaves that in its low bits. */
const ROUNDER: f64 = 6755399441055744;

export function storeBand(
  pairs: usize,
  columns: usize,
  band: usize,
  shifts: usize,
  values: usize,
  height: usize,
  squares: usize,
): void {
  const step = at(columns);
  for (let j: usize = 0; j < columns; j++) {
    let sum = f64x2.splat(0);
    const shift = v128.load64_splat(at(shifts + j));
    let p = at(band + j);
    for (let q = at(values + j * height), end = q + (pairs << 4); q < end; q += 16, p += 2 * step) {
      const pair = f64x2.sub(loadPair(p, p + step), shift);
      v128.store(q, pair);
      sum = addProduct(sum, pair, pair);
    }
    store<f64>(at(squares + j), load<f64>(at(squares + j)) + total(sum));
  }
}

export function denseMoments(
  count: usize,
  list: usize,
  y: usize,
  weights: usize,
  products: usize,
  squares: usize,
  height: usize,
  values: usize,
): void {
  // Two columns at a time, so that each load of the rows' vectors serves both.
  for (let c: usize = 0; c < count; c += 2) {
    const d = min(c + 1, count - 1);
    let p = at(values + entry(list, c) * height);
    let q = at(values + entry(list, d) * height);
    let r = at(y);
    let w = at(weights);
    let p0 = f64x2.splat(0);
    let p1 = p0;
    let s0 = p0;
    let s1 = p0;
    for (const end = p + at(height); p < end; p += 32, q += 32, r += 32, w += 32) {
      const a0 = v128.load(p);
      const b0 = v128.load(p, 16);
      const a1 = v128.load(q);
      const b1 = v128.load(q, 16);
      let u = v128.load(r);
      let v = v128.load(r, 16);
      p0 = f64x2.add(p0, addProduct(f64x2.mul(a0, u), b0, v));
      p1 = f64x2.add(p1, addProduct(f64x2.mul(a1, u), b1, v));
      u = v128.load(w);
      v = v128.load(w, 16);
      s0 = f64x2.add(s0, addProduct(f64x2.mul(f64x2.mul(a0, a0), u), f64x2.mul(b0, b0), v));
      s1 = f64x2.add(s1, addProduct(f64x2.mul(f64x2.mul(a1, a1), u), f64x2.mul(b1, b1), v));
    }
    store<f64>(at(products + c), total(p0));
    store<f64>(at(products + d), total(p1));
    store<f64>(at(squares + c), total(s0));
    store<f64>(at(squares + d), total(s1));
  }
}

export function sparseMoments(
  count: usize,
  list: usize,
  y: usize,
  weights: usize,
  products: usize,
  squares: usize,
  starts: usize,
  rows: usize,
  values: usize,
): void {
  for (let c: usize = 0; c < count; c++) {
    const first = entry(starts, entry(list, c));
    const end = at(rows) + (entry(starts, entry(list, c) + 1) << 2);
    let p = at(rows) + (first << 2);
    let q = at(values + first);
    let product = f64x2.splat(0);
    let square = product;
    for (; p + 8 <= end; p += 8, q += 16) {
      const i = at(load<i32>(p));
      const k = at(load<i32>(p, 4));
      const pair = v128.load(q);
      product = addProduct(product, pair, loadPair(at(y) + i, at(y) + k));
      square = addProduct(square, f64x2.mul(pair, pair), loadPair(at(weights) + i, at(weights) + k));
    }
    if (p < end) {
      const last = v128.load64_zero(q);
      product = addProduct(product, last, v128.load64_zero(at(y + load<i32>(p))));
      square = addProduct(square, f64x2.mul(last, last), v128.load64_zero(at(weights + load<i32>(p))));
    }
    store<f64>(at(products + c), total(product));
    store<f64>(at(squares + c), total(square));
  }
}

export function weightedSweep(
  count: usize,
  order: usize,
  list: usize,
  x: usize,
  prices: usize,
  curvatures: usize,
  units: usize,
  pulls: usize,
  weights: usize,
  starts: usize,
  rows: usize,
  values: usize,
): f64 {
  let largest: f64 = 0;
  for (let c: usize = 0; c < count; c++) {
    const a = entry(order, c);
    const j = entry(list, a);
    const curvature = load<f64>(at(curvatures + a));
    const old = load<f64>(at(x + a));
    const free = dotColumn(j, starts, rows, values, pulls) + curvature * old;
    const next = copysign(max(abs(free) - load<f64>(at(prices + a)), 0), free) / curvature;
    if (next === old || !(curvature > 0)) continue;
    store<f64>(at(x + a), next);
    largest = max(largest, (abs(next - old) * curvature) / load<f64>(at(units + a)));
    const fall = old - next;
    const end = at(rows) + (entry(starts, j + 1) << 2);
    for (
      let p = at(rows) + (entry(starts, j) << 2), q = at(values + entry(starts, j));
      p < end;
      p += 4, q += 8
    ) {
      const i = at(load<i32>(p));
      store<f64>(at(pulls) + i, load<f64>(at(pulls) + i) + fall * load<f64>(q) * load<f64>(at(weights) + i));
    }
  }
  return largest;
}

/** Two rounded entries, in the low halves of the lanes. */
function rounded(p: usize, factor: v128): v128 {
  return addProduct(f64x2.splat(ROUNDER), factor, v128.load(p));
}

/** Writes roots∘column as 16-bit integers, and returns what one of their units stands for. */
function roundColumn(depth: usize, column: usize, roots: usize, plain: usize, shorts: usize): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  for (let i: usize = 0; i < at(depth); i += 32) {
    const u = f64x2.mul(v128.load(column + i), v128.load(roots + i));
    const v = f64x2.mul(v128.load(column + i, 16), v128.load(roots + i, 16));
    v128.store(plain + i, u);
    v128.store(plain + i, v, 16);
    even = addProduct(even, u, u);
    odd = addProduct(odd, v, v);
  }
  const squares = total(f64x2.add(even, odd));
  const factor = f64x2.splat(squares > 1e-300 ? LENGTH / sqrt(squares) : 0);
  for (let p = plain, q = shorts; p < plain + at(depth); p += 64, q += 16) {
    const low = v128.shuffle<i32>(rounded(p, factor), rounded(p + 16, factor), 0, 2, 4, 6);
    const high = v128.shuffle<i32>(rounded(p + 32, factor), rounded(p + 48, factor), 0, 2, 4, 6);
    v128.store(q, i16x8.narrow_i32x4_s(low, high));
  }
  return sqrt(squares) / LENGTH;
}

/** Adds the totals of `first` and `second`, times their units, to a pair of neighbours. */
function addTotals(p: usize, first: v128, second: v128, units: v128): void {
  const halves = i32x4.add(
    v128.shuffle<i32>(first, second, 0, 4, 1, 5),
    v128.shuffle<i32>(first, second, 2, 6, 3, 7),
  );
  const sums = i32x4.add(halves, v128.shuffle<i32>(halves, halves, 2, 3, 2, 3));
  v128.store(p, addProduct(v128.load(p), units, f64x2.convert_low_i32x4_s(sums)));
}

/** The products of four rounded columns from `l` with two from `r`. */
function addRoundedTile(
  depth: usize,
  shorts: usize,
  units: usize,
  l: usize,
  r: usize,
  out: usize,
  step: usize,
): void {
  let s00 = i32x4.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  let p = shorts + 2 * DEPTH * l;
  let q = shorts + 2 * DEPTH * r;
  const end = p + 2 * depth;
  do {
    const u = v128.load(q);
    const v = v128.load(q, 2 * DEPTH);
    let a = v128.load(p);
    s00 = i32x4.add(s00, i32x4.dot_i16x8_s(a, u));
    s01 = i32x4.add(s01, i32x4.dot_i16x8_s(a, v));
    a = v128.load(p, 2 * DEPTH);
    s10 = i32x4.add(s10, i32x4.dot_i16x8_s(a, u));
    s11 = i32x4.add(s11, i32x4.dot_i16x8_s(a, v));
    a = v128.load(p, 4 * DEPTH);
    s20 = i32x4.add(s20, i32x4.dot_i16x8_s(a, u));
    s21 = i32x4.add(s21, i32x4.dot_i16x8_s(a, v));
    a = v128.load(p, 6 * DEPTH);
    s30 = i32x4.add(s30, i32x4.dot_i16x8_s(a, u));
    s31 = i32x4.add(s31, i32x4.dot_i16x8_s(a, v));
    p += 16;
    q += 16;
  } while (p < end);
  const right = v128.load(units + at(r));
  const left = units + at(l);
  addTotals(out, s00, s01, f64x2.mul(right, v128.load64_splat(left)));
  addTotals(out + step, s10, s11, f64x2.mul(right, v128.load64_splat(left, 8)));
  addTotals(out + 2 * step, s20, s21, f64x2.mul(right, v128.load64_splat(left, 16)));
  addTotals(out + 3 * step, s30, s31, f64x2.mul(right, v128.load64_splat(left, 24)));
}

export function roundedGram(
  list: usize,
  from: usize,
  lefts: usize,
  weights: usize,
  out: usize,
  stride: usize,
  workspace: usize,
  height: usize,
  values: usize,
): void {
  const roots = at(workspace);
  const plain = roots + at(DEPTH);
  const shorts = plain + at(DEPTH);
  const units = shorts + 2 * DEPTH * stride;
  for (let top: usize = 0; top < height; top += DEPTH) {
    const depth = min(DEPTH, height - top);
    for (let i: usize = 0; i < at(depth); i += 16)
      v128.store(roots + i, f64x2.sqrt(v128.load(at(weights + top) + i)));
    for (let c: usize = 0; c < stride; c++) {
      const column = at(values + entry(list, c) * height + top);
      store<f64>(units + at(c), roundColumn(depth, column, roots, plain, shorts + 2 * DEPTH * c));
    }
    for (let l: usize = 0; l < lefts; l += 4)
      for (let r: usize = 0; r < from + l + 4; r += 2)
        addRoundedTile(depth, shorts, units, from + l, r, at(out + l * stride + r), at(stride));
  }
}

function storeDown(p: usize, step: usize, pair: v128): void {
  v128.store64_lane(p, pair, 0);
  v128.store64_lane(p + step, pair, 1);
}

/** Writes eight weighted columns, or zeros in their places, into the rows of `strip`. */
function spread(
  list: usize,
  first: usize,
  weights: i32,
  strip: usize,
  starts: usize,
  rows: usize,
  values: usize,
): void {
  for (let c: usize = 0; c < 8; c++) {
    const j = entry(list, first + c);
    for (let k = entry(starts, j), end = entry(starts, j + 1); k < end; k++) {
      const i = entry(rows, k);
      store<f64>(
        at(strip + 8 * i + c),
        weights < 0 ? 0 : load<f64>(at(values + k)) * load<f64>(at(weights + i)),
      );
    }
  }
}

export function sparseWeightedGram(
  list: usize,
  from: usize,
  lefts: usize,
  weights: i32,
  out: usize,
  stride: usize,
  workspace: usize,
  starts: usize,
  rows: usize,
  values: usize,
): void {
  const step = at(stride);
  for (let l: usize = 0; l < lefts; l += 8) {
    spread(list, from + l, weights, workspace, starts, rows, values);
    for (let r: usize = 0; r < from + l + 8; r++) {
      const j = entry(list, r);
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      let q = at(values + entry(starts, j));
      const end = at(rows) + (entry(starts, j + 1) << 2);
      for (let p = at(rows) + (entry(starts, j) << 2); p < end; p += 4, q += 8) {
        const value = v128.load64_splat(q);
        const row = at(workspace) + ((<usize>load<i32>(p)) << 6);
        s0 = addProduct(s0, value, v128.load(row));
        s1 = addProduct(s1, value, v128.load(row, 16));
        s2 = addProduct(s2, value, v128.load(row, 32));
        s3 = addProduct(s3, value, v128.load(row, 48));
      }
      const corner = at(out + l * stride + r);
      storeDown(corner, step, s0);
      storeDown(corner + 2 * step, step, s1);
      storeDown(corner + 4 * step, step, s2);
      storeDown(corner + 6 * step, step, s3);
    }
    spread(list, from + l, -1, workspace, starts, rows, values);
  }
}
