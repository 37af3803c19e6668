/** tslab's Jupyter server, with our session behind it and the requests that it answers wrongly put right. */
import { appendFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import jupyter from "tslab/dist/jupyter.js";
import { ts } from "./compiler.js";
import { type HistoryRequest, historyOf } from "./history.js";
import type { Interrupts } from "./interrupts.js";
import type { Outcome, Session } from "./session.js";

type Request = Parameters<jupyter.ZmqServer["publishStatus"]>[1];
type Socket = jupyter.ZmqServer["shell"];

interface ExecuteRequest {
  readonly code: string;
  readonly silent?: boolean;
  readonly store_history?: boolean;
  readonly stop_on_error?: boolean;
}

/** "Run all" sends its cells at once. A failure waits this long for them, so that they are dropped and later ones are not. */
const STRAGGLERS_MS = 50;
const FAREWELL_MS = 100;

/** Set by `npm start`: where to report progress, and that a failure ends the run, but for the cells listed. */
const {
  QUASINORM_PROGRESS_FILE: progressFile,
  QUASINORM_HALT_ON_ERROR: halts,
  QUASINORM_MAY_FAIL: mayFail = "",
} = process.env;

export class Server extends jupyter.ZmqServer {
  private readonly tslab: jupyter.JupyterHandlerImpl;
  private readonly history: string[] = [];
  private queue: Promise<void> = Promise.resolve();
  private received = 0;
  private droppedUpTo = 0;
  private unnumbered = 0;
  private halted = false;
  private replyTo: Socket | undefined;

  constructor(
    private readonly session: Session,
    private readonly interrupts: Interrupts,
    connectionFile: string,
  ) {
    const executor = { complete: session.complete.bind(session) };
    const handler = new jupyter.JupyterHandlerImpl(
      executor as ConstructorParameters<typeof jupyter.JupyterHandlerImpl>[0],
      false,
    );
    super(handler, connectionFile);
    this.tslab = handler;
    Reflect.set(this, "bindSocket", this.bind);
  }

  private async bind(socket: Socket, port: number): Promise<void> {
    const { transport, ip, key } = this.connInfo;
    const address = `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${port}`;
    if (socket === this.control) return this.listenForControl(address, key);
    // With no limit and no timeout every send is queued at once, even from a cell's synchronous loop.
    Object.assign(socket, { sendHighWaterMark: 0, sendTimeout: 0 });
    await socket.bind(address);
  }

  private listenForControl(address: string, key: string): void {
    const closed = new Int32Array(new SharedArrayBuffer(4));
    const workerData = { address, key, phase: this.interrupts.phase, closed };
    const thread = new Worker(new URL("control-thread.js", import.meta.url), { workerData });
    // ZeroMQ aborts the process if a thread ends while it waits for a message.
    process.on("exit", () => {
      thread.postMessage(undefined);
      Atomics.wait(closed, 0, 0, 1000);
    });
    const socket = { send: (frames: unknown[]) => thread.postMessage(frames) } as unknown as Socket;
    thread.on("message", (frames: Uint8Array[]) => {
      this.session.noticeInterrupt();
      this.handleShellMessage(socket, ...frames.map((frame) => Buffer.from(frame)));
    });
  }

  private send(socket: unknown, request: Request, type: string, content: object): void {
    const message = request.createReply();
    message.header.msg_type = type;
    message.content = content;
    message.signAndSend(this.connInfo.key, socket);
  }

  private reply(socket: unknown, request: Request, content: object = {}): void {
    this.send(socket, request, request.header.msg_type.replace(/request$/, "reply"), {
      status: "ok",
      ...content,
    });
  }

  override handleShellMessage(socket: Socket, ...frames: Buffer[]): Promise<void> {
    // tslab would complain of a request that it does not know, into the output of a cell.
    const { warn } = console;
    console.warn = () => {};
    this.replyTo = socket;
    // A message that is not signed, or cannot be read, is dropped.
    const handled = super.handleShellMessage(socket, ...frames).catch(() => {});
    console.warn = warn;
    return handled;
  }

  /** The one place where tslab hands over the requests that it does not know. */
  override publishStatus(status: string, request: Request): void {
    const type = request.header.msg_type;
    // A cell is busy from its turn, not from its arrival.
    if (status === "busy" && type === "execute_request") return;
    super.publishStatus(status, request);
    if (status !== "busy") return;
    if (type === "interrupt_request") this.reply(this.replyTo, request);
    if (type === "history_request")
      this.reply(this.replyTo, request, {
        history: historyOf(this.history, request.content as HistoryRequest),
      });
  }

  override handleKernelInfo(socket: Socket, request: Request): void {
    const info = this.handler.handleKernel();
    this.reply(socket, request, { ...info, language_info: { ...info.language_info, version: ts.version } });
  }

  override handleCommInfoRequest(socket: Socket, request: Request): void {
    this.reply(socket, request, { comms: {} });
  }

  override handleInspect(socket: Socket, request: Request): void {
    const { code, cursor_pos: position } = request.content as { code: string; cursor_pos: number };
    let text: string | undefined;
    try {
      // Jupyter counts code points.
      text = this.session.help(code, [...code].slice(0, position).join("").length);
    } finally {
      this.reply(socket, request, {
        found: text !== undefined,
        data: text ? { "text/plain": text } : {},
        metadata: {},
      });
    }
  }

  override handleShutdown(socket: Socket, request: Request): void {
    this.reply(socket, request, { restart: Boolean(Reflect.get(request.content, "restart")) });
  }

  /** Threads, timers and servers that cells have started must not keep the kernel alive. */
  override close(): void {
    setTimeout(() => process.exit(0), FAREWELL_MS);
  }

  override handleExecute(socket: Socket, request: Request): Promise<void> {
    const place = ++this.received;
    const turn = this.queue.then(async () => {
      super.publishStatus("busy", request);
      if (place > this.droppedUpTo) await this.execute(socket, request);
      else this.reply(socket, request, { status: "aborted" });
    });
    this.queue = turn.catch(() => {});
    return turn;
  }

  private routeOutput(request: Request, silent: boolean): (type: string, content: object) => void {
    const publish = (type: string, content: object): void => {
      if (!silent) this.send(this.iopub, request, type, content);
    };
    for (const name of ["stdout", "stderr"] as const)
      process[name].write = this.tslab.createWriteToIopub(name, (_, text) =>
        publish("stream", { name, text }),
      ) as typeof process.stdout.write;
    Reflect.set(jupyter, "lastWriteDisplayData", (content: object, update: boolean) =>
      publish(update ? "update_display_data" : "display_data", content),
    );
    return publish;
  }

  private async execute(socket: Socket, request: Request): Promise<void> {
    const {
      code,
      silent = false,
      store_history: stored = true,
      stop_on_error: stops = true,
    } = request.content as ExecuteRequest;
    const numbered = stored && !silent;
    if (numbered) this.history.push(code);
    const count = { execution_count: this.history.length };
    const publish = this.routeOutput(request, silent);
    publish("execute_input", { code, ...count });
    if (progressFile && !this.halted)
      appendFileSync(progressFile, `${JSON.stringify({ cell: this.history.length })}\n`);
    const name = `cell ${numbered ? this.history.length : `${this.history.length}.${++this.unnumbered}`}`;
    const { failures, bundle }: Outcome = this.halted
      ? { failures: [] }
      : await this.session.execute(name, code);
    if (failures.length === 0) {
      if (bundle) publish("execute_result", { ...count, data: bundle, metadata: {} });
      return this.reply(socket, request, { ...count, payload: [], user_expressions: {} });
    }
    const traceback = failures.map(({ text }) => text);
    const error = { ename: failures[0].name, evalue: traceback.join("\n"), traceback };
    publish("error", error);
    this.halted = Boolean(halts) && !mayFail.split(",").includes(`${this.history.length}`);
    if (stops && !silent) {
      await sleep(STRAGGLERS_MS);
      this.droppedUpTo = this.received;
    }
    this.reply(socket, request, { status: "error", ...count, ...error });
  }
}
