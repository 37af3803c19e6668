import { Piscina } from "piscina";

/** A thread's compiled code and decoded data are worth keeping between a notebook's cells. */
const IDLE_MS = 60_000;

/** @param file The threads' entry point, beside this file. */
export function poolOf<Message, Answer>(
  file: string,
  threads: number,
  workerData?: unknown,
): Piscina<Message, Answer> {
  const pool = new Piscina<Message, Answer>({
    filename: new URL(file, import.meta.url).href,
    workerData,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: IDLE_MS,
    // Flags such as --input-type, which suit the caller's script, would stop a thread from starting.
    execArgv: process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined,
  });
  // A thread that dies fails its own task; one that dies idle is replaced.
  pool.on("error", () => {});
  return pool;
}
