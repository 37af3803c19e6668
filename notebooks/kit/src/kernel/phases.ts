/** What the main thread is doing, in memory that it shares with the control thread. */
export const Phase = {
  /** In the event loop, or in code that is not safe to break off. */
  unguarded: 0,
  /** In code that SIGINT breaks off. */
  guarded: 1,
  /** Guarded, and SIGINT is on its way. */
  breaking: 2,
  /** Unguarded, with an interrupt that it has not yet noticed. */
  pending: 3,
} as const;

/** Moves from one phase to another, unless the other thread has moved first. */
export function shift(phase: Int32Array, from: number, to: number): boolean {
  return Atomics.compareExchange(phase, 0, from, to) === from;
}
