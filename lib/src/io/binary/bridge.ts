import { createRequire } from "node:module";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";

/** A thread with its library loaded is worth keeping between a program's reads, but its memory is not for long. */
const IDLE_MS = 2000;
/** Damage can send a decoder into a loop. Sound files take a small part of this, even on a busy machine. */
const PATIENCE = { ms: 30_000, msPerByte: 0.002 };

/**
 * A blocked thread gets no events, so it would never learn that its worker died. This watcher stands between
 * the two and wakes it however the job ends. Both are text, so that neither can fail for want of a file.
 */
const WATCHER = `import("node:worker_threads").then(({ Worker, parentPort, workerData: { source, idleMs } }) => {
  let worker, job, idle;
  const retire = () => { worker?.terminate(); worker = undefined; };
  const finish = (report) => {
    if (report) retire(); else idle = setTimeout(retire, idleMs);
    if (!job) return;
    job.reports.postMessage(report);
    Atomics.store(job.signal, 0, 1);
    Atomics.notify(job.signal, 0);
    job = undefined;
  };
  const start = () => {
    const own = new Worker(source, { eval: true, stdout: true, stderr: true });
    const on = (event, report) => own.on(event, (value) => own === worker && finish(report(value)));
    own.stdout.resume();
    own.stderr.resume();
    on("message", (report) => report);
    on("error", (error) => ({ name: error?.code, message: String(error?.message ?? error) }));
    on("exit", () => ({ message: "its thread ended" }));
    return own;
  };
  parentPort.on("message", (next) => {
    clearTimeout(idle);
    job = next;
    try {
      (worker ??= start()).postMessage(job.call, [job.call.answers, job.call.bytes.buffer]);
    } catch (error) {
      finish({ message: error.message });
    }
  });
})`;

const WORKER = `import("node:worker_threads").then(({ parentPort }) => {
  let registered;
  parentPort.on("message", async ({ loader, url, name, bytes, rest, answers }) => {
    try {
      if (loader) registered ??= (await import(loader)).register();
      answers.postMessage(await (await import(url))[name](bytes, ...rest));
      parentPort.postMessage(null);
    } catch (error) {
      parentPort.postMessage({ name: error?.name, message: String(error?.message ?? error) });
    }
  });
})`;

interface Failure {
  readonly name?: string;
  readonly message: string;
}

export interface Job {
  /** The URL of the module that exports the function. */
  readonly url: URL;
  readonly name: string;
  /** The function gets a copy of these, the path, and `rest`. */
  readonly bytes: Uint8Array;
  readonly path: string;
  readonly rest?: readonly unknown[];
  /** How many bytes the job unpacks, which lengthens the wait. */
  readonly work?: number;
  readonly patienceMs?: number;
}

let watcher: Worker | undefined;

/** A module of this folder, built or not. */
export const threadModule = (name: string): URL => new URL(name + extname(import.meta.url), import.meta.url);

/** Only a checkout runs from its sources, and it has tsx. The CommonJS build of tsx cannot register itself. */
function loaderOf(url: URL): string | undefined {
  if (!url.pathname.endsWith(".ts")) return undefined;
  return new URL("index.mjs", pathToFileURL(createRequire(url).resolve("tsx/esm/api"))).href;
}

function startWatcher(): Worker {
  // Flags such as --input-type, which suit the caller's script, would stop a thread from starting.
  const own = new Worker(WATCHER, {
    eval: true,
    execArgv: [],
    workerData: { source: WORKER, idleMs: IDLE_MS },
  });
  const forget = () => {
    if (watcher === own) watcher = undefined;
  };
  own.on("error", forget).on("exit", forget).unref();
  return own;
}

function errorOf({ name, message }: Failure, path: string): Error {
  const cause = message.startsWith(`${path}: `) ? message.slice(path.length + 2) : message;
  if (name === "FileError") return new FileError(path, cause);
  if (name === "LimitError") return new LimitError(path, cause);
  if (name === "ERR_WORKER_OUT_OF_MEMORY")
    return new LimitError(path, "needs more memory than Node's limit; raise it with --max-old-space-size");
  return new FileError(path, `cannot be read, because its decoder failed: ${cause}`);
}

const received = (port: MessagePort): unknown => receiveMessageOnPort(port)?.message;

/** Calls a function in another thread and waits for it, since some libraries are asynchronous or ESM only. */
export function callInThread<Answer>(job: Job): Answer {
  const { url, name, path, rest = [], work = 0 } = job;
  const { patienceMs = PATIENCE.ms + PATIENCE.msPerByte * (job.bytes.length + work) } = job;
  const [answers, reports] = [new MessageChannel(), new MessageChannel()];
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const bytes = new Uint8Array(job.bytes);
  const call = {
    loader: loaderOf(url),
    url: url.href,
    name,
    bytes,
    rest: [path, ...rest],
    answers: answers.port2,
  };
  try {
    try {
      watcher ??= startWatcher();
    } catch (error) {
      throw errorOf(error as Error, path);
    }
    watcher.postMessage({ call, signal, reports: reports.port2 }, [
      answers.port2,
      reports.port2,
      bytes.buffer,
    ]);
    if (Atomics.wait(signal, 0, 0, patienceMs) === "timed-out") {
      void watcher.terminate();
      watcher = undefined;
      throw new FileError(
        path,
        `is not decoded after ${Math.ceil(patienceMs / 1000)} s, so it may be damaged`,
      );
    }
    const failure = received(reports.port1) as Failure | null;
    if (failure) throw errorOf(failure, path);
    return received(answers.port1) as Answer;
  } finally {
    answers.port1.close();
    reports.port1.close();
  }
}
