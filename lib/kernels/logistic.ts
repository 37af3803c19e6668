import { addProduct, at, total } from "./shared/simd";

/** Adding this rounds a double to an integer, and leaves that integer plus the exponent's bias in its low bits. */
const ROUNDER: f64 = 6755399441055744 + 1023;
/** ln 2 in two parts. The first is so short that its multiples are exact. */
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;

function linear(constant: f64, slope: f64, r: v128): v128 {
  return addProduct(f64x2.splat(constant), f64x2.splat(slope), r);
}

/** For t from −700 to 0: a power of two, times Taylor's series in what is left, summed by Estrin's scheme. */
function exp(t: v128): v128 {
  const shifted = linear(ROUNDER, Math.LOG2E, t);
  const k = f64x2.sub(shifted, f64x2.splat(ROUNDER));
  const r = addProduct(addProduct(t, k, f64x2.splat(-LN2_HIGH)), k, f64x2.splat(-LN2_LOW));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = addProduct(linear(1.0 / 2, 1.0 / 6, r), r2, linear(1.0 / 24, 1.0 / 120, r));
  const middle = addProduct(linear(1.0 / 720, 1.0 / 5040, r), r2, linear(1.0 / 40320, 1.0 / 362880, r));
  const high = addProduct(linear(1.0 / 3628800, 1.0 / 39916800, r), r2, f64x2.splat(1.0 / 479001600));
  const series = addProduct(r, r2, addProduct(low, r4, addProduct(middle, r4, high)));
  return f64x2.mul(f64x2.add(f64x2.splat(1), series), i64x2.shl(shifted, 52));
}

export function logisticRows(
  pairs: usize,
  signs: usize,
  scores: usize,
  pulls: usize,
  curvatures: usize,
  sums: usize,
): void {
  const end = pairs << 4;
  // The exponentials have a loop of their own, so that its constants fit the registers better.
  for (let i: usize = 0; i < end; i += 16) {
    const size = f64x2.pmin(f64x2.abs(v128.load(at(scores) + i)), f64x2.splat(700));
    v128.store(at(curvatures) + i, exp(f64x2.neg(size)));
  }
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let excess = zero;
  let wrong = zero;
  for (let i: usize = 0; i < end; i += 16) {
    const sign = v128.load(at(signs) + i);
    const margin = f64x2.mul(sign, v128.load(at(scores) + i));
    const odds = v128.load(at(curvatures) + i);
    const factor = f64x2.add(one, odds);
    const likelier = f64x2.div(one, factor);
    const rarer = f64x2.mul(odds, likelier);
    const isRight = f64x2.gt(margin, zero);
    v128.store(at(pulls) + i, f64x2.mul(sign, v128.bitselect(rarer, likelier, isRight)));
    v128.store(at(curvatures) + i, f64x2.mul(rarer, likelier));
    excess = addProduct(odds, excess, factor);
    wrong = f64x2.sub(wrong, v128.andnot(margin, isRight));
  }
  store<f64>(at(sums), total(excess) + f64x2.extract_lane(excess, 0) * f64x2.extract_lane(excess, 1));
  store<f64>(at(sums), total(wrong), 8);
}
