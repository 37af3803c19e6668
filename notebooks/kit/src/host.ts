/** What our kernel offers to the kit and the library. A global symbol, since a notebook may load its own copy of either. */
export interface Host {
  /** Changes with each cell that runs. */
  readonly cell: number;
  /** Aborts when the user interrupts. Reading it looks for an interrupt, even on a busy thread. */
  readonly signal: AbortSignal;
  /** Runs synchronous work that an interrupt may break off at any point. */
  interruptibly<T>(work: () => T): T;
  /** Sends the content of a `display_data` message, or of its update. */
  display(content: object, update: boolean): void;
  /** Keeps the running cell from ending before `work` has. */
  waitFor(work: Promise<unknown>): void;
}

export const HOST: unique symbol = Symbol.for("quasinorm.host");

/** A value with this method chooses its own MIME bundle, as in Deno's kernel. */
export const DISPLAY: unique symbol = Symbol.for("Jupyter.display");

/** Nothing outside a notebook. */
export function currentHost(): Host | undefined {
  return (globalThis as { [HOST]?: Host })[HOST];
}
