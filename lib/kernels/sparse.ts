import { at } from "./shared/simd";
import { addColumn, dotColumn, entry } from "./shared/sparse";

export function addColumns(
  count: usize,
  chosen: i32,
  x: usize,
  starts: usize,
  rows: usize,
  values: usize,
  y: usize,
): void {
  for (let c: usize = 0; c < count; c++) {
    const weight = load<f64>(at(x + c));
    if (weight !== 0) addColumn(chosen < 0 ? c : entry(chosen, c), weight, starts, rows, values, y);
  }
}

export function dotColumns(
  count: usize,
  chosen: i32,
  x: usize,
  starts: usize,
  rows: usize,
  values: usize,
  y: usize,
): void {
  for (let c: usize = 0; c < count; c++) {
    store<f64>(at(x + c), dotColumn(chosen < 0 ? c : entry(chosen, c), starts, rows, values, y));
  }
}
