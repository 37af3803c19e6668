import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { Kernel, sharedKernel, until } from "./client.js";

// Nothing here would end by itself, so a test passes only if the interrupt works.
const kernel = sharedKernel();
const pulse = join(kernel.folder, "pulse");

beforeAll(async () => {
  kernel.write(
    "sweep.mjs",
    `import { appendFileSync, existsSync } from "node:fs";
import { recover } from "quasinorm";
export function trial({ value, held }) {
  while (held && !existsSync("release")) appendFileSync("pulse", ".");
  return value;
}
export async function solveLater() {
  await new Promise(setImmediate);
  console.log("begun");
  for (;;) recover([[1, 0, 1], [0, 1, 1]], [3, 3]);
}`,
  );
  await kernel.text(`import { recover } from "quasinorm";
import * as parallel from "quasinorm/parallel";
import { loadExperiments, makeJobs, runTrials } from "@quasinorm/kit";
const { trial, solveLater } = await loadExperiments<any>("sweep.mjs");
const pause = () => new Promise((resolve) => setTimeout(resolve, 1));
function spin(): number { console.log("begun"); for (;;); }
function solve(): number { console.log("begun"); for (;;) recover([[1, 0, 1], [0, 1, 1]], [3, 3]); }
const kept = 1;`);
});

it.each([
  ["the kit's threads", 'runTrials("Sweep", trial, JOBS)'],
  ["the library's threads", "parallel.runTrials(trial, JOBS)"],
  ["an executor that stays open", "parallel.runTrials(trial, JOBS, { executor: parallel.onThreads() })"],
  ["the kernel's thread", "parallel.runTrials(trial, JOBS, { executor: parallel.inProcess() })"],
  ["the kernel's thread, timed", 'runTrials("Sweep", trial, JOBS, { timed: true })'],
])("stops a sweep on %s, which then cannot overwrite the next", async (_, call) => {
  for (const name of ["pulse", "release"]) rmSync(join(kernel.folder, name), { force: true });
  const cell = (settings: string) =>
    `const sweep = await ${call.replace("JOBS", `makeJobs([${settings}], 6)`)};`;
  const { error } = await kernel.interrupted(cell('{ value: "old", held: true }'), () => existsSync(pulse));
  expect(error).toMatch(/^Interrupted: the cell was stopped\n +at cell \d+, line 1/);
  await kernel.text(cell('{ value: "new" }'));
  await until(async () => {
    const before = readFileSync(pulse).length;
    await sleep(300);
    return readFileSync(pulse).length === before;
  });
  kernel.write("release", "");
  await sleep(500);
  expect(await kernel.text("sweep.map((row) => row.result).join()")).toBe("new,new,new,new,new,new");
});

it.each([
  ["a loop", "const kept = spin();"],
  ["a solve after an await", "await pause(); const kept = solve();"],
  ["a loop in an async function", "const kept = await (async () => { await pause(); return spin(); })();"],
  ["a solve in a callback", "const kept = await pause().then(solve);"],
  ["a solve in a module's async function", "const kept = await solveLater();"],
  ["a trial written in a cell", 'const kept = await runTrials("Inline", spin, makeJobs([0], 2));'],
  ["a wait", 'console.log("begun"); const kept = await new Promise(() => {});'],
  ["a loop of awaits that catches everything", 'console.log("begun"); for (;;) try { await null; } catch {}'],
])("stops %s, and keeps the session", async (_, code) => {
  expect((await kernel.interrupted(code)).error).toMatch(/^Interrupted/);
  expect(await kernel.text("[kept, recover([[1, 0, 1], [0, 1, 1]], [3, 3]).support[0]]")).toBe("[ 1, 2 ]");
});

it("runs `finally`, and never resumes the cell", async () => {
  await kernel.text("let wake: (value?: unknown) => void; const events: string[] = [];");
  await kernel.interrupted(`try {
  console.log("begun");
  await new Promise((resolve) => { wake = resolve; });
  events.push("resumed");
} catch { events.push("caught"); } finally { events.push("finally"); }`);
  expect(await kernel.text("wake(); await pause(); events.join()")).toBe("finally");
});

it("survives interrupts while idle, in a burst, and by signal", async () => {
  for (let k = 0; k < 20; k++) kernel.interrupt();
  process.kill(kernel.pid, "SIGINT");
  await sleep(500);
  await kernel.request("kernel_info_request");
  await until(async () => (await kernel.run("await pause(); kept")).text === "1");
  kernel.messages.length = 0;
  const running = kernel.run("await pause(); spin();");
  await until(() => kernel.messages.some(({ content }) => content.text === "begun\n"));
  process.kill(kernel.pid, "SIGINT");
  expect((await running).error).toMatch(/^Interrupted/);
});

it.each(["shut down", "killed"])("ends, in the middle of a cell, when its Jupyter is %s", async (how) => {
  const own = await new Kernel().start();
  onTestFinished(() => own.remove());
  own.bridge.stdin.write(
    `${JSON.stringify({ id: "x", type: "execute_request", content: { code: 'setInterval(() => {}, 9); console.log("begun"); for (;;);' } })}\n`,
  );
  await until(() => own.messages.some(({ content }) => content.text === "begun\n"));
  if (how === "shut down") return expect(await own.stop()).toBe(0);
  own.bridge.kill("SIGKILL");
  await until(
    () => !existsSync(`/proc/${own.pid}`) || /\) Z /.test(readFileSync(`/proc/${own.pid}/stat`, "utf8")),
  );
});
