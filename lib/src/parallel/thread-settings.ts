/** A thread's compiled code and decoded data are worth keeping between a notebook's cells, and its memory is not worth keeping for good. */
export const IDLE_MS = 60_000;

/** Flags such as --input-type, which suit the caller's script, would stop a thread from starting. */
export const threadFlags = (): string[] | undefined =>
  process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined;
