import { power } from "./shared/imports";
import { at } from "./shared/simd";

function raised(ratio: f64, exponent: f64): f64 {
  return exponent === 0
    ? 1
    : exponent === 1
      ? ratio
      : exponent === 0.5
        ? sqrt(ratio)
        : power(ratio, exponent);
}

function shareOf(square: f64, level: f64, exponent: f64): f64 {
  if (!(square > level * level)) return 0;
  const ratio = level / sqrt(square);
  return 1 - ratio * raised(ratio, exponent);
}

function sharesOf(squares: v128, levels: v128, exponent: f64): v128 {
  const kept = f64x2.gt(squares, f64x2.mul(levels, levels));
  if (!v128.any_true(kept)) return kept;
  if (exponent !== 0 && exponent !== 1) {
    const first = shareOf(f64x2.extract_lane(squares, 0), f64x2.extract_lane(levels, 0), exponent);
    const second = shareOf(f64x2.extract_lane(squares, 1), f64x2.extract_lane(levels, 1), exponent);
    return f64x2.replace_lane(f64x2.splat(first), 1, second);
  }
  const lost =
    exponent === 0 ? f64x2.div(levels, f64x2.sqrt(squares)) : f64x2.div(f64x2.mul(levels, levels), squares);
  return v128.and(kept, f64x2.sub(f64x2.splat(1), lost));
}

function relaxed(difference: v128, z: usize, toTarget: usize, weight: v128, rest: v128): v128 {
  const sum = f64x2.add(f64x2.mul(weight, difference), f64x2.mul(rest, v128.load(z)));
  return f64x2.sub(sum, v128.load(z + toTarget));
}

function settle(input: v128, shares: v128, z: usize, toTarget: usize, ratio: v128): void {
  const shrunk = f64x2.mul(shares, input);
  v128.store(z, shrunk);
  v128.store(z + toTarget, f64x2.sub(shrunk, f64x2.mul(ratio, f64x2.sub(input, shrunk))));
}

export function shrinkGradient(
  rows: usize,
  columns: usize,
  wraps: usize,
  x: usize,
  state: usize,
  hasWeights: usize,
  weights: usize,
  threshold: f64,
  exponent: f64,
  relaxation: f64,
  ratio: f64,
): void {
  const toAcross = at(rows * columns);
  const toTarget = 2 * toAcross;
  const toNextRow = at(columns);
  const weight = f64x2.splat(relaxation);
  const rest = f64x2.splat(2 - relaxation);
  const ratios = f64x2.splat(ratio);
  const thresholds = f64x2.splat(threshold);
  for (let i: usize = 0; i < rows; i++) {
    const hasBelow = i + 1 < rows;
    let j: usize = 0;
    for (; hasBelow && j + 2 < columns; j += 2) {
      const k = at(i * columns + j);
      const pixel = at(x) + k;
      const z = at(state) + k;
      const own = v128.load(pixel);
      const down = relaxed(f64x2.sub(v128.load(pixel + toNextRow), own), z, toTarget, weight, rest);
      const across = relaxed(f64x2.sub(v128.load(pixel, 8), own), z + toAcross, toTarget, weight, rest);
      const levels = hasWeights ? f64x2.mul(thresholds, v128.load(at(weights) + k)) : thresholds;
      const shares = sharesOf(f64x2.add(f64x2.mul(down, down), f64x2.mul(across, across)), levels, exponent);
      settle(down, shares, z, toTarget, ratios);
      settle(across, shares, z + toAcross, toTarget, ratios);
    }
    for (; j < columns; j++) {
      const hasRight = j + 1 < columns;
      const k = at(i * columns + j);
      const pixel = at(x) + k;
      const z = at(state) + k;
      const own = load<f64>(pixel);
      const below = hasBelow ? load<f64>(pixel + toNextRow) : wraps ? load<f64>(at(x + j)) : own;
      const right = hasRight ? load<f64>(pixel, 8) : wraps ? load<f64>(pixel - at(j)) : own;
      const down = relaxation * (below - own) + (2 - relaxation) * load<f64>(z) - load<f64>(z + toTarget);
      const across =
        relaxation * (right - own) +
        (2 - relaxation) * load<f64>(z + toAcross) -
        load<f64>(z + toAcross + toTarget);
      const level = hasWeights ? threshold * load<f64>(at(weights) + k) : threshold;
      const share = shareOf((hasBelow ? down * down : 0) + (hasRight ? across * across : 0), level, exponent);
      const shrunkDown = hasBelow ? share * down : down;
      const shrunkAcross = hasRight ? share * across : across;
      store<f64>(z, shrunkDown);
      store<f64>(z + toTarget, shrunkDown - ratio * (down - shrunkDown));
      store<f64>(z + toAcross, shrunkAcross);
      store<f64>(z + toAcross + toTarget, shrunkAcross - ratio * (across - shrunkAcross));
    }
  }
}

export function gradientTransposed(rows: usize, columns: usize, y: usize, out: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const down = at(y + i * columns);
    const above = at(y + (i > 0 ? i - 1 : rows - 1) * columns);
    const across = down + at(rows * columns);
    const result = at(out + i * columns);
    const end = at(columns);
    store<f64>(
      result,
      load<f64>(above) - load<f64>(down) + (load<f64>(across + end - 8) - load<f64>(across)),
    );
    let j: usize = 8;
    for (; j + 16 <= end; j += 16) {
      const vertical = f64x2.sub(v128.load(above + j), v128.load(down + j));
      v128.store(
        result + j,
        f64x2.add(vertical, f64x2.sub(v128.load(across + j - 8), v128.load(across + j))),
      );
    }
    if (j < end)
      store<f64>(
        result + j,
        load<f64>(above + j) - load<f64>(down + j) + (load<f64>(across + j - 8) - load<f64>(across + j)),
      );
  }
}
