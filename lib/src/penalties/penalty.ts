/**
 * What one entry of size t ≥ 0 costs. It must be 0 at t = 0, must not fall as t grows, and must rise with λ.
 * λ is an argument, since penalties such as MCP are not λ times a function of t.
 */
export interface Penalty {
  value(t: number, lambda: number): number;
  /** The derivative of `value` in t, from the right. At t = 0 it is above 0, and may be `Infinity`. */
  slope(t: number, lambda: number): number;
  /** The u ≥ 0 with the least ½(u − t)² + step·value(u, λ). If left out, it is found numerically. */
  prox?(t: number, lambda: number, step: number): number;
  /** The largest t whose `prox` is 0. If left out, it is found numerically. */
  threshold?(lambda: number, step: number): number;
}
