/** 0, 1, … count − 1. */
export const upTo = (count: number): Int32Array => new Int32Array(count).map((_, k) => k);

/** Each index once, in rising order. */
export const ascending = (indices: Iterable<number>): number[] => [...new Set(indices)].sort((a, b) => a - b);
