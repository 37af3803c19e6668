/** Listens on Jupyter's control channel, on a thread of its own, so that an interrupt is heard while a cell computes. */
import { createHmac } from "node:crypto";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Router } from "zeromq";
import { Phase, shift } from "./phases.js";

const { address, key, phase, closed } = workerData as {
  address: string;
  key: string;
  phase: Int32Array;
  closed: Int32Array;
};
const main = parentPort as MessagePort;

function asksToStop(frames: Buffer[]): boolean {
  const [signature, ...parts] = frames.slice(frames.findIndex((frame) => `${frame}` === "<IDS|MSG>") + 1);
  const expected = createHmac("sha256", key).update(Buffer.concat(parts)).digest("hex");
  return (
    `${signature}` === expected && /^(interrupt|shutdown)_request$/.test(JSON.parse(`${parts[0]}`).msg_type)
  );
}

/** SIGINT is sent only while it is sure to be caught: around a guard, Node leaves it fatal for a moment. */
function interrupt(): void {
  while (!shift(phase, Phase.unguarded, Phase.pending) && Atomics.load(phase, 0) <= Phase.guarded) {
    // On Windows a signal to oneself ends the process.
    if (process.platform === "win32") return;
    if (!shift(phase, Phase.guarded, Phase.breaking)) continue;
    process.kill(process.pid, "SIGINT");
    return;
  }
}

/** A kernel whose Jupyter was killed would otherwise compute for ever. */
function followJupyter(pid: number): void {
  setInterval(() => {
    try {
      process.kill(pid, 0);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ESRCH") process.kill(process.pid, "SIGKILL");
    }
  }, 1000);
}

const jupyter = Number(process.env.JPY_PARENT_PID);
if (jupyter > 0 && process.platform !== "win32") followJupyter(jupyter);

const socket = new Router({ sendTimeout: 0, linger: 0 });
await socket.bind(address);
main.on("message", (frames?: (string | Uint8Array)[]) =>
  frames ? socket.send(frames).catch(() => {}) : socket.close(),
);
for await (const frames of socket) {
  if (asksToStop(frames)) interrupt();
  main.postMessage(frames.map((frame) => Uint8Array.from(frame)));
}
Atomics.store(closed, 0, 1);
Atomics.notify(closed, 0);
