/** The kernel's entry point. Its one argument is Jupyter's connection file. */
import jupyter from "tslab/dist/jupyter.js";
import { HOST, type Host } from "../host.js";
import { Interrupts } from "./interrupts.js";
import { Server } from "./server.js";
import { Session } from "./session.js";

// Deep enough to reach the cell from inside a solver.
Error.stackTraceLimit = 50;

const interrupts = new Interrupts();
const session = new Session(interrupts);
const host: Host = {
  get cell() {
    return session.cellsRun;
  },
  get signal() {
    return interrupts.signal;
  },
  interruptibly: (work) => interrupts.interruptibly(work),
  display: (content, update) => jupyter.lastWriteDisplayData(content as never, update),
  waitFor: (work) => session.waitFor(work),
};
Object.defineProperty(globalThis, HOST, { value: host });

// Jupyter interrupts by message. This serves a client that sends the signal instead.
process.on("SIGINT", () => {
  interrupts.interrupt();
  session.noticeInterrupt();
});
await new Server(session, interrupts, process.argv[2]).init();
process.on("uncaughtException", (error) => session.recordStray("Uncaught exception", error));
process.on("unhandledRejection", (reason) => session.recordStray("Unawaited rejection", reason));
