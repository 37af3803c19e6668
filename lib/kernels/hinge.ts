import { at, total } from "./shared/simd";

// Both take two entries at a time, so `n` is even.

export function hingeExcess(
  n: usize,
  width: f64,
  target: usize,
  residual: usize,
  dual: usize,
  out: usize,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const level = f64x2.splat(1 - width);
  let sum = zero;
  let count = zero;
  for (let i: usize = 0; i < n; i += 2) {
    const margin = f64x2.sub(v128.load(at(target + i)), v128.load(at(residual + i)));
    const excess = f64x2.add(f64x2.sub(level, margin), v128.load(at(dual + i)));
    const positive = f64x2.gt(excess, zero);
    sum = f64x2.add(sum, v128.and(excess, positive));
    count = f64x2.add(count, v128.and(one, positive));
  }
  store<f64>(at(out), total(sum));
  store<f64>(at(out), total(count), 8);
}

export function hingeStep(
  n: usize,
  width: f64,
  scale: f64,
  target: usize,
  residual: usize,
  dual: usize,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const cap = f64x2.splat(width);
  const factor = f64x2.splat(scale);
  for (let i: usize = 0; i < n; i += 2) {
    const margin = f64x2.sub(v128.load(at(target + i)), v128.load(at(residual + i)));
    const old = v128.load(at(dual + i));
    const raised = f64x2.pmin(cap, f64x2.pmax(zero, f64x2.add(f64x2.sub(one, margin), old)));
    const next = f64x2.mul(factor, raised);
    const pull = f64x2.add(f64x2.sub(raised, old), next);
    v128.store(at(dual + i), next);
    v128.store(at(residual + i), pull);
    v128.store(at(target + i), f64x2.add(margin, pull));
  }
}
