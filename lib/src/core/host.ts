/** What a program that runs the library for a user, such as the notebook kernel, offers under a global symbol. */
export interface Host {
  /** Aborts when the user interrupts the work in hand. Reading it looks for an interrupt, even on a busy thread. */
  readonly signal: AbortSignal;
  /** Runs synchronous work that an interrupt may break off at any point. */
  interruptibly<T>(work: () => T): T;
}

const HOST = Symbol.for("quasinorm.host");

/** When this thread began to load the library. */
export const LOADED_AT = Date.now();

export function currentHost(): Host | undefined {
  return (globalThis as { [HOST]?: Host })[HOST];
}
