import { expect } from "vitest";
import { InputError } from "../../lib/src/core/errors.js";
import { Random } from "../../lib/src/core/random.js";
import type { LinearOperator } from "../../lib/src/linalg/operator.js";

export const noise = (n: number, seed = n): Float64Array => new Random(seed).normals(n);

export function gap(a: ArrayLike<number>, b: ArrayLike<number>): number {
  expect(a.length).toBe(b.length);
  let most = 0;
  for (let k = 0; k < a.length; k++) most = Math.max(most, Math.abs(a[k] - b[k]));
  return most;
}

/** Both products against the matrix with these entries, into outputs that hold rubbish; and the checks of lengths. */
export function expectEntries(A: LinearOperator, entry: (i: number, j: number) => number, label = ""): void {
  const [x, y] = [noise(A.columns, 1), noise(A.rows, 2)];
  const [forward, backward] = [new Float64Array(A.rows), new Float64Array(A.columns)];
  for (let i = 0; i < A.rows; i++) {
    for (let j = 0; j < A.columns; j++) {
      const value = entry(i, j);
      forward[i] += value * x[j];
      backward[j] += value * y[i];
    }
  }
  const [image, back] = [forward.map(() => Number.NaN), backward.map(() => Number.NaN)];
  A.apply(x, image);
  A.applyTransposed(y, back);
  expect(gap(image, forward), `forward ${label}`).toBeLessThan(1e-11);
  expect(gap(back, backward), `transposed ${label}`).toBeLessThan(1e-11);
  expect([gap(x, noise(A.columns, 1)), gap(y, noise(A.rows, 2))]).toEqual([0, 0]);

  const long = new Float64Array(A.rows + A.columns + 1);
  expect(() => A.apply(long, image)).toThrow(InputError);
  expect(() => A.apply(x, long)).toThrow(InputError);
  expect(() => A.applyTransposed(long, back)).toThrow(InputError);
  expect(() => A.applyTransposed(y, long)).toThrow(InputError);
}

/** The phase of frequency k at pixel p, both counted row by row. */
export function phase(rows: number, columns: number, k: number, p: number): number {
  const down = (Math.floor(k / columns) * Math.floor(p / columns)) % rows;
  const across = ((k % columns) * (p % columns)) % columns;
  return 2 * Math.PI * (down / rows + across / columns);
}
