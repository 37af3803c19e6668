import { addRows, gemv } from "./matrix-vector";
import { at } from "./shared/simd";
import { dotColumn, entry } from "./shared/sparse";
import { axpy } from "./vector";

export function sweepGroups(
  groups: usize,
  offsets: usize,
  levels: usize,
  curvatures: usize,
  size: usize,
  gram: usize,
  x: usize,
  pulls: usize,
  changes: usize,
): f64 {
  let gain: f64 = 0;
  for (let k: usize = 0; k < groups; k++) {
    const curvature = load<f64>(at(curvatures + k));
    if (!(curvature > 0)) continue;
    const first = entry(offsets, k);
    const end = entry(offsets, k + 1);
    const inverse = 1 / curvature;
    const threshold = load<f64>(at(levels + k)) * inverse;
    let squares: f64 = 0;
    for (let i = first; i < end; i++) {
      const trial = load<f64>(at(x + i)) + load<f64>(at(pulls + i)) * inverse;
      store<f64>(at(changes + i), trial);
      squares += trial * trial;
    }
    const length = end - first === 1 ? abs(load<f64>(at(changes + first))) : sqrt(squares);
    const factor: f64 = threshold === 0 ? 1 : length > threshold * (1 + 1e-12) ? 1 - threshold / length : 0;
    squares = 0;
    for (let i = first; i < end; i++) {
      const next: f64 = factor === 0 ? 0 : factor * load<f64>(at(changes + i));
      const change = next - load<f64>(at(x + i));
      store<f64>(at(changes + i), change);
      store<f64>(at(x + i), next);
      squares += change * change;
    }
    if (!(squares > 0)) continue;
    if (end - first === 1) axpy(size, -load<f64>(at(changes + first)), gram + first * size, pulls);
    else addRows(end - first, size, -1, gram + first * size, size, changes + first, pulls);
    gain += curvature * squares;
  }
  return gain;
}

export function factorIndependent(n: usize, a: usize, least: f64, work: usize): void {
  for (let j: usize = 0; j < n; j++) {
    const row = a + j * n;
    gemv(n - j, j, row, n, row, work);
    const diagonal = load<f64>(at(row + j));
    const pivot = diagonal - load<f64>(at(work));
    const root = pivot > least * diagonal ? sqrt(pivot) : Infinity;
    const inverse = 1 / root;
    store<f64>(at(row + j), root);
    for (let i: usize = 1, p = at(row + n + j); i < n - j; i++, p += at(n))
      store<f64>(p, (load<f64>(p) - load<f64>(at(work + i))) * inverse);
  }
}

export function sweepColumns(
  count: usize,
  list: usize,
  levels: usize,
  curvatures: usize,
  ridge: f64,
  x: usize,
  pulls: usize,
  starts: usize,
  rows: usize,
  values: usize,
  weights: usize,
  bent: usize,
): f64 {
  let gain: f64 = 0;
  for (let c: usize = 0; c < count; c++) {
    const j = entry(list, c);
    const own: f64 = j > 0 ? ridge : 0;
    const curvature = load<f64>(at(curvatures + c)) + own;
    if (!(curvature > 0)) continue;
    const before = load<f64>(at(x + c));
    const trial = before + (load<f64>(at(pulls + c)) - dotColumn(j, starts, rows, values, bent)) / curvature;
    const next = copysign(max<f64>(0, abs(trial) - load<f64>(at(levels + c)) / curvature), trial);
    const change = next - before;
    if (change === 0) continue;
    store<f64>(at(x + c), next);
    store<f64>(at(pulls + c), load<f64>(at(pulls + c)) - own * change);
    for (let k = entry(starts, j), end = entry(starts, j + 1); k < end; k++) {
      const i = entry(rows, k);
      const step = change * load<f64>(at(values + k)) * load<f64>(at(weights + i));
      store<f64>(at(bent + i), load<f64>(at(bent + i)) + step);
    }
    gain += curvature * change * change;
  }
  return gain;
}
