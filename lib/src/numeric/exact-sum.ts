/** 2²⁷ + 1 splits a double into halves whose products are exact (Dekker). */
const SPLITTER = 134217729;

/** What rounding takes from a·b; 0 where the split overflows. */
export function productError(a: number, b: number): number {
  const highA = SPLITTER * a - (SPLITTER * a - a);
  const highB = SPLITTER * b - (SPLITTER * b - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return lowA * lowB - (a * b - highA * highB - lowA * highB - highA * lowB) || 0;
}

/** What rounding takes from a + b (Knuth). */
export function sumError(a: number, b: number): number {
  const sum = a + b;
  const ofB = sum - a;
  return a - (sum - ofB) + (b - ofB) || 0;
}

/** A sum of products, as if in twice the precision. */
export class ExactSum {
  private high = 0;
  private low = 0;

  add(a: number, b = 1): this {
    this.low += productError(a, b) + sumError(this.high, a * b);
    this.high += a * b;
    return this;
  }

  get value(): number {
    return this.high + this.low;
  }

  /** What `value` leaves out. */
  get remainder(): number {
    return sumError(this.high, this.low);
  }
}
