import { norm, sum, type Vector } from "../../linalg/vector.js";

export function deviationOf(values: Vector): number {
  const mean = sum(values) / values.length;
  return norm(values.map((value) => value - mean)) / Math.sqrt(values.length);
}
