import { ownShrink, power } from "./shared/imports";
import { at } from "./shared/simd";
import { addColumn, dotColumn, entry } from "./shared/sparse";
import { axpy, dot } from "./vector";

/** The larger root of t + weight·p·t^(p − 1) = size, by Newton's method, from `old` if that is near. */
function shrink(size: f64, p: f64, weight: f64, old: f64): f64 {
  if (p === 0) return ownShrink(size, weight);
  if (p === 1 || weight === 0) return size - weight;
  // Past the threshold, the left side is convex and rising from 2(1 − p)/(2 − p) of `size` on.
  let t = old < size && (2 - p) * old > 2 * (1 - p) * size ? old : size;
  for (let step = 0; step < 50; step++) {
    const pull = weight * p * (p === 0.5 ? 1 / sqrt(t) : power(t, p - 1));
    const move = (t + pull - size) / (1 - ((1 - p) * pull) / t);
    t -= move;
    if (abs(move) <= 1e-8 * t) break;
  }
  return t;
}

export function coordinateSweep(
  count: usize,
  chosen: usize,
  terms: usize,
  x: usize,
  p: f64,
  nonNegative: bool,
  skipZeros: bool,
  height: usize,
  starts: i32,
  rows: usize,
  values: usize,
  residual: usize,
): f64 {
  let sum = load<f64>(at(residual + height));
  let largest: f64 = 0;
  for (let c: usize = 0; c < count; c++) {
    const j = entry(chosen, c);
    const term = at(terms + 5 * c);
    const squares = load<f64>(term);
    const mean = load<f64>(term, 8);
    const old = load<f64>(at(x + c));
    if (skipZeros && old === 0) continue;
    const product =
      starts < 0 ? dot(height, values + j * height, residual) : dotColumn(j, starts, rows, values, residual);
    const z = old + (product - mean * sum) / squares;
    const size = nonNegative ? z : abs(z);
    const next = size > load<f64>(term, 24) ? copysign(shrink(size, p, load<f64>(term, 16), abs(old)), z) : 0;
    if (next === old) continue;
    store<f64>(at(x + c), next);
    if (starts < 0) axpy(height, old - next, values + j * height, residual);
    else addColumn(j, old - next, starts, rows, values, residual);
    sum += (old - next) * mean * <f64>height;
    largest = max(largest, abs(next - old) * load<f64>(term, 32));
  }
  store<f64>(at(residual + height), sum);
  return largest;
}

export function gramSweep(
  count: usize,
  chosen: usize,
  terms: usize,
  x: usize,
  p: f64,
  nonNegative: bool,
  skipZeros: bool,
  width: usize,
  gram: usize,
  stride: usize,
  correlations: usize,
): f64 {
  let largest: f64 = 0;
  for (let c: usize = 0; c < count; c++) {
    const old = load<f64>(at(x + c));
    if (skipZeros && old === 0) continue;
    const slot = entry(chosen, c);
    const term = at(terms + 5 * c);
    const z = old + load<f64>(at(correlations + slot)) / load<f64>(term);
    const size = nonNegative ? z : abs(z);
    const next = size > load<f64>(term, 24) ? copysign(shrink(size, p, load<f64>(term, 16), abs(old)), z) : 0;
    if (next === old) continue;
    store<f64>(at(x + c), next);
    axpy(width, old - next, gram + slot * stride, correlations);
    largest = max(largest, abs(next - old) * load<f64>(term, 32));
  }
  return largest;
}
