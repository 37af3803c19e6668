import { norm, type Vector } from "./vector.js";

export interface Spread {
  count: number;
  mean: number;
  deviation: number;
  least: number;
  most: number;
}

export function spreadOf(values: Vector): Spread {
  const count = values.length;
  let least = Infinity;
  let most = -Infinity;
  let mean = 0;
  for (let k = 0; k < count; k++) {
    least = Math.min(least, values[k]);
    most = Math.max(most, values[k]);
    mean += values[k] / count;
  }
  if (least === most) return { count, mean: least, deviation: 0, least, most };
  return {
    count,
    mean,
    deviation: norm(values.map((value) => value - mean)) / Math.sqrt(count),
    least,
    most,
  };
}
