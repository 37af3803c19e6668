import { addProduct, at } from "./shared/simd";

export function updateRemainder(n: usize, pulls: usize, v: usize, move: f64, weight: f64): void {
  const moves = f64x2.splat(move);
  const weights = f64x2.splat(weight);
  const below = at(n);
  let p = at(pulls);
  let q = at(v);
  for (const end = at(v + (n & ~1)); q < end; p += 16, q += 16) {
    const pair = v128.load(q);
    v128.store(p, addProduct(v128.load(p), moves, pair));
    v128.store(p + below, addProduct(v128.load(p + below), f64x2.mul(weights, pair), pair));
  }
  if (n & 1) {
    const last = load<f64>(q);
    store<f64>(p, load<f64>(p) + move * last);
    store<f64>(p + below, load<f64>(p + below) + weight * last * last);
  }
}

export function bestEntrant(
  n: usize,
  pulls: usize,
  v: usize,
  move: f64,
  weight: f64,
  floors: usize,
  leastPull: f64,
  leastGain: f64,
): i32 {
  const moves = f64x2.splat(move);
  const weights = f64x2.splat(weight);
  const pivots = pulls + n;
  let best: i32 = -1;
  let most = leastGain;
  for (let j: usize = 0; j < n; j++) {
    // Nearly all fall short, which two at a time show without a division.
    for (const bar = f64x2.splat(most); j + 2 <= n; j += 2) {
      const pair = v128.load(at(v + j));
      const pull = addProduct(v128.load(at(pulls + j)), moves, pair);
      const pivot = addProduct(v128.load(at(pivots + j)), f64x2.mul(weights, pair), pair);
      if (v128.any_true(f64x2.gt(f64x2.mul(pull, pull), f64x2.mul(bar, pivot)))) break;
    }
    if (j === n) break;
    const entry = load<f64>(at(v + j));
    const pull = load<f64>(at(pulls + j)) + move * entry;
    const pivot = load<f64>(at(pivots + j)) + weight * entry * entry;
    if (pivot > load<f64>(at(floors + j)) && pull > leastPull && pull * pull > most * pivot) {
      most = (pull * pull) / pivot;
      best = <i32>j;
    }
  }
  return best;
}
