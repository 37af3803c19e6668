/** With no handler, Ctrl-C kills the process at once, even inside a solver. These two put it off briefly. */
import { setImmediate } from "node:timers/promises";

type Handler = (signal: NodeJS.Signals) => void;

function listen(handler: Handler): () => void {
  process.on("SIGINT", handler).on("SIGTERM", handler);
  return () => process.off("SIGINT", handler).off("SIGTERM", handler);
}

/** Lets a write finish, so that no temporary file is left. */
export async function uninterrupted(write: () => void): Promise<void> {
  let caught: NodeJS.Signals | undefined;
  const stopListening = listen((signal) => {
    caught = signal;
  });
  try {
    write();
    await setImmediate();
  } finally {
    stopListening();
  }
  if (caught) process.kill(process.pid, caught);
}

/** Closes after `work`, or on a signal before it takes effect. A second signal does not wait. */
export async function closing<T>(close: () => Promise<void>, work: () => Promise<T>): Promise<T> {
  let dying: Promise<unknown> | undefined;
  const stopListening = listen((signal) => {
    stopListening();
    dying = close().finally(() => process.kill(process.pid, signal));
  });
  try {
    return await work();
  } finally {
    await (dying ?? close());
    stopListening();
  }
}
