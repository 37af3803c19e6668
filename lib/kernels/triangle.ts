import { addRows } from "./matrix-vector";
import { at } from "./shared/simd";
import { dot, rotate } from "./vector";

export function solveUpper(n: usize, r: usize, stride: usize, x: usize): void {
  for (let next = n; next > 0; next--) {
    const diagonal = r + (next - 1) * (stride + 1);
    const entry = at(x + next - 1);
    const inverse = 1 / load<f64>(at(diagonal));
    store<f64>(entry, (load<f64>(entry) - dot(n - next, diagonal + 1, x + next)) * inverse);
  }
}

/** Four rows at a time, so that each pass over x serves four. */
export function solveUpperTransposed(n: usize, r: usize, stride: usize, x: usize): void {
  for (let top: usize = 0; top < n; top += 4) {
    const end = min(top + 4, n);
    for (let i = top; i < end; i++) {
      let value = load<f64>(at(x + i));
      for (let k = top; k < i; k++) value -= load<f64>(at(r + k * stride + i)) * load<f64>(at(x + k));
      store<f64>(at(x + i), value / load<f64>(at(r + i * (stride + 1))));
    }
    addRows(end - top, n - end, -1, r + top * stride + end, stride, x + top, x + end);
  }
}

export function removeColumn(
  n: usize,
  position: usize,
  r: usize,
  stride: usize,
  cosines: usize,
  sines: usize,
): void {
  for (let i: usize = 0; i < n; i++) {
    const from = max(i, position + 1);
    let p = at(r + i * stride + from - 1);
    const end = at(r + i * stride + n - 1);
    for (; p + 16 <= end; p += 16) v128.store(p, v128.load(p, 8));
    if (p < end) store<f64>(p, load<f64>(p, 8));
  }
  for (let j = position; j + 1 < n; j++) {
    const diagonal = r + j * (stride + 1);
    const above = load<f64>(at(diagonal));
    const below = load<f64>(at(diagonal + stride));
    const length = sqrt(above * above + below * below);
    store<f64>(at(diagonal), length);
    store<f64>(at(cosines + j), above / length);
    store<f64>(at(sines + j), below / length);
    rotate(n - j - 2, above / length, below / length, diagonal + 1, diagonal + stride + 1);
  }
}
