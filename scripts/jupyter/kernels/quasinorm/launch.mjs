// Starts tslab, mended so that every error fails its cell with a message and no output is lost.
// The patches reach into tslab's internals, which is why its version is pinned.
import { appendFileSync } from "node:fs";
import { resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { format } from "node:util";
import compiler from "@tslab/typescript-for-tslab";
import executors from "tslab/dist/executor.js";
import jupyter from "tslab/dist/jupyter.js";
import tslab from "tslab/dist/main.js";

const LONGEST_WAIT_FOR_STRAY_WORK_MS = 3000;
const { QUASINORM_HALT_ON_ERROR: haltOnError, QUASINORM_PROGRESS_FILE: progressFile } = process.env;

/** @type {{ name: string, text: string }[]} Errors not yet reported as a cell's failure. */
const errors = [];
let cellsStarted = 0;
let cellIsRunning = false;
let halted = false;

/** @param {string} text */
function withoutInternalFrames(text) {
  return text.replace(
    /\n\s+at .*(node:|evalmachine|node_modules.tslab|launch\.mjs|<anonymous>\)).*?( \{)?$/gm,
    "$2",
  );
}

/** @param {string} name @param {unknown} error */
function recordStrayError(name, error) {
  const text = `${name}: ${withoutInternalFrames(format(error))}`;
  errors.push({ name, text });
  if (!cellIsRunning) console.error(text);
}

function pendingWork() {
  return process.getActiveResourcesInfo().filter((kind) => /^(Timeout|Immediate|FSReq)/.test(kind)).length;
}

/** Lets the timers and reads that a cell left behind finish, so that their errors are that cell's.
 * @param {number} pendingBefore */
async function settle(pendingBefore) {
  const deadline = Date.now() + LONGEST_WAIT_FOR_STRAY_WORK_MS;
  do {
    await sleep(2);
    // A timer counts as active until its callback's microtasks are done; an immediate does not.
    await new Promise(setImmediate);
  } while (pendingWork() > pendingBefore && errors.length === 0 && Date.now() < deadline);
}

// tslab throws when two watched paths change at once, as they do in a build or an install. The kernel keeps the packages
// that it first loaded anyway, so only a notebook's own source files need watching.
const { watchFile } = compiler.sys;
const unwatched = { close() {} };
compiler.sys.watchDirectory = () => unwatched;
compiler.sys.watchFile = (path, ...rest) =>
  (resolve(path).startsWith(process.cwd() + sep) && watchFile?.(path, ...rest)) || unwatched;

const { createExecutor } = executors;
executors.createExecutor = (directory, converters, { log }) => {
  const executor = createExecutor(directory, converters, {
    log,
    // tslab passes a thrown value alone, and a compiler diagnostic as a format with arguments.
    error(first, ...rest) {
      const text = withoutInternalFrames(format(first, ...rest));
      if (rest.length > 0) errors.push({ name: "Compile error", text: `Compile error at ${text}` });
      else errors.push({ name: first?.name ?? "Error", text });
    },
  });
  /** @param {string} source */
  async function execute(source) {
    if (halted) return true;
    cellsStarted++;
    if (progressFile) appendFileSync(progressFile, `${JSON.stringify({ cell: cellsStarted })}\n`);
    const pendingBefore = pendingWork();
    cellIsRunning = true;
    const ran = await executor.execute(source).catch((error) => {
      recordStrayError("The kernel could not run the cell", error);
      return false;
    });
    await settle(pendingBefore);
    cellIsRunning = false;
    const ok = ran && errors.length === 0;
    halted = !ok && Boolean(haltOnError);
    return ok;
  }
  return { ...executor, execute };
};

const server = jupyter.ZmqServer.prototype;
const bindSocket = Reflect.get(server, "bindSocket");
/** @this {typeof server} @param {typeof server.iopub} socket @param {number} port */
function bindWithoutLoss(socket, port) {
  // With no limit and no timeout every send is queued at once, even from a cell's synchronous loop.
  if (socket === this.iopub) Object.assign(socket, { sendHighWaterMark: 0, sendTimeout: 0 });
  return bindSocket.call(this, socket, port);
}
Reflect.set(server, "bindSocket", bindWithoutLoss);

/** @param {typeof server.shell} shell @param {Parameters<typeof server.handleExecute>[1]} request */
server.handleExecute = async function (shell, request) {
  /** @param {unknown} socket @param {string} type @param {object} content */
  const send = (socket, type, content) => {
    const message = request.createReply();
    message.header.msg_type = type;
    message.content = content;
    message.signAndSend(this.connInfo.key, socket);
  };
  const reply = await this.handler.handleExecute(
    /** @type {Parameters<typeof this.handler.handleExecute>[0]} */ (request.content),
    (name, text) => send(this.iopub, "stream", { name, text }),
    (data, update) => send(this.iopub, update ? "update_display_data" : "display_data", data),
  );
  if (reply.status !== "error") {
    send(shell, "execute_reply", { ...reply, status: reply.status === "ok" ? "ok" : "aborted" });
    return;
  }
  const ename = errors[0]?.name ?? "Error";
  const traceback = errors.splice(0).map((error) => error.text);
  const failure = { ename, evalue: traceback.join("\n"), traceback };
  send(this.iopub, "error", failure);
  send(shell, "execute_reply", { ...reply, ...failure });
};

tslab.startKernel({ configPath: process.argv[2], enableFindLocal: false });
process.removeAllListeners("uncaughtException").removeAllListeners("unhandledRejection");
process.on("uncaughtException", (error) => recordStrayError("Uncaught exception", error));
process.on("unhandledRejection", (reason) => recordStrayError("Unawaited rejection", reason));
