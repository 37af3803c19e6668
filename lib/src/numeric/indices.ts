/** 0, 1, … count − 1. */
export function upTo(count: number): Int32Array {
  const indices = new Int32Array(count);
  for (let k = 0; k < count; k++) indices[k] = k;
  return indices;
}

/** Each index once, in rising order. */
export const ascending = (indices: Iterable<number>): number[] => [...new Set(indices)].sort((a, b) => a - b);
