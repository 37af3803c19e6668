import { Power } from "../numeric/power.js";

export type Vector = Float64Array;

export function copy(x: Vector): Vector {
  return x.slice();
}

export function zerosLike(x: Vector): Vector {
  return new Float64Array(x.length);
}

export function dot(x: Vector, y: Vector): number {
  const n = x.length;
  let even = 0;
  let odd = 0;
  for (let i = 1; i < n; i += 2) {
    even += x[i - 1] * y[i - 1];
    odd += x[i] * y[i];
  }
  return even + odd + (n % 2 === 1 ? x[n - 1] * y[n - 1] : 0);
}

export function sum(x: Vector): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i];
  return total;
}

export function maxAbs(x: Vector): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/** The Euclidean norm, right even where the squares overflow or underflow. */
export function norm(x: Vector): number {
  const squares = dot(x, x);
  if (squares > 1e-280 && squares < 1e280) return Math.sqrt(squares);
  const largest = maxAbs(x);
  if (largest === 0 || !Number.isFinite(largest)) return largest;
  let scaled = 0;
  for (let i = 0; i < x.length; i++) scaled += (x[i] / largest) ** 2;
  return largest * Math.sqrt(scaled);
}

export function distance(x: Vector, y: Vector): number {
  let squares = 0;
  for (let i = 0; i < x.length; i++) squares += (x[i] - y[i]) * (x[i] - y[i]);
  return Math.sqrt(squares);
}

/** ‖x − previous‖ / ‖previous‖; 0 if they are equal. */
export function relativeChange(x: Vector, previous: Vector): number {
  const change = distance(x, previous);
  return change === 0 ? 0 : change / norm(previous);
}

/** x ← a·x */
export function scale(a: number, x: Vector): void {
  for (let i = 0; i < x.length; i++) x[i] *= a;
}

/** y ← y + a·x */
export function addScaled(a: number, x: Vector, y: Vector): void {
  for (let i = 0; i < x.length; i++) y[i] += a * x[i];
}

/** out ← a·x + b·y; `out` may be either. */
export function combine(a: number, x: Vector, b: number, y: Vector, out: Vector): void {
  for (let i = 0; i < out.length; i++) out[i] = a * x[i] + b * y[i];
}

/** z ← z + x − y */
export function addDifference(z: Vector, x: Vector, y: Vector): void {
  for (let i = 0; i < z.length; i++) z[i] += x[i] - y[i];
}

/** Σ|xᵢ|ᵖ */
export function lpSum(x: Vector, p: number): number {
  const power = new Power(p, x.length / 4);
  let total = 0;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]);
    if (size !== 0) total += power.of(size);
  }
  return total;
}

/** The indices, ascending, of the entries larger in size than `threshold`. */
export function supportOf(x: Vector, threshold = 0): number[] {
  const support: number[] = [];
  for (let i = 0; i < x.length; i++) if (Math.abs(x[i]) > threshold) support.push(i);
  return support;
}

/** The entries of `x` at `indices`. */
export function gather(x: Vector, indices: ArrayLike<number>): Vector {
  const values = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) values[i] = x[indices[i]];
  return values;
}

/** A vector of `length` entries with `values` at `indices` and zeros elsewhere. */
export function scatter(values: Vector, indices: ArrayLike<number>, length: number): Vector {
  const x = new Float64Array(length);
  for (let i = 0; i < indices.length; i++) x[indices[i]] = values[i];
  return x;
}

/** out ← entries∘x. Four entries a step, since V8 checks each array anew in every pass of a loop. */
export function multiplyEntries(entries: Vector, x: Vector, out: Vector): void {
  const n = entries.length;
  let j = 0;
  for (; j + 3 < n; j += 4) {
    out[j] = entries[j] * x[j];
    out[j + 1] = entries[j + 1] * x[j + 1];
    out[j + 2] = entries[j + 2] * x[j + 2];
    out[j + 3] = entries[j + 3] * x[j + 3];
  }
  for (; j < n; j++) out[j] = entries[j] * x[j];
}
