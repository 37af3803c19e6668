import { appendFileSync, cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { root } from "../../scripts/setup/paths.mjs";
import { Kernel } from "./client.js";

const SOURCES = {
  "mine.mjs": ["helper.mjs", "export const factor = FACTOR;", 'import { factor } from "./middle.mjs";'],
  "mine.ts": [
    "deep/helper.ts",
    "export const factor: number = FACTOR;",
    'import { factor } from "./deep/helper.js";',
  ],
  "common.mjs": ["helper.cjs", "exports.factor = FACTOR;", 'import { factor } from "./helper.cjs";'],
};

it.each(Object.keys(SOURCES))("runs, and caches, the helper of %s as it is now", async (name) => {
  const kernel = new Kernel();
  onTestFinished(() => kernel.remove());
  const env = { CI: "", QUASINORM_PROFILE: "paper", QUASINORM_CACHE: join(kernel.top, "cache") };
  const [helper, text, importLine] = SOURCES[name];
  const edit = (factor: number) => kernel.write(helper, text.replace("FACTOR", `${factor}`));
  kernel.write("middle.mjs", 'export { factor } from "./helper.mjs";');
  kernel.write(
    name,
    `${importLine}
import { appendFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
export function trial(n, seed) { appendFileSync("ran-" + factor + "-" + Math.sign(threadId), ""); return factor * n * seed; }`,
  );
  const load = `import { loadExperiments, makeJobs, runTrials } from "@quasinorm/kit";
const { trial } = await loadExperiments<{ trial(n: number, seed: number): number }>("${name}");`;
  const sweep = async (before = "", options = "{}") =>
    (
      await kernel.text(
        `${before}\n"=" + (await runTrials("", trial, makeJobs([10], 3), ${options})).map((row) => row.result)`,
      )
    ).split("=")[1];

  edit(1);
  await kernel.start(env);
  expect(await sweep(load)).toBe("10,20,30");
  edit(2);
  expect(await sweep(load)).toBe("20,40,60");
  expect(await kernel.text("trial(1, 1)")).toBe("2");
  edit(3);
  expect(await sweep()).toBe("30,60,90");
  expect(readdirSync(kernel.folder).filter((file) => file.startsWith("ran-"))).toEqual([
    "ran-1-1",
    "ran-2-0",
    "ran-2-1",
    "ran-3-1",
  ]);
  expect(await sweep("", "{ timed: true }")).toBe("30,60,90");
  await kernel.stop();
  await kernel.start({ ...env, QUASINORM_EXECUTOR: "process" });
  expect(await sweep(load)).toBe("30,60,90");
  edit(4);
  expect(await sweep(load)).toBe("40,80,120");
});

it("keeps apart the results of two major versions of Node", async () => {
  const kernel = new Kernel();
  onTestFinished(() => kernel.remove());
  kernel.write("node.mjs", "export const trial = () => process.versions.node;");
  const cell = (executor: string) => `import * as parallel from "quasinorm/parallel";
const { trial } = await parallel.loadExperiments<any>("node.mjs");
(await parallel.runTrials(trial, parallel.makeJobs([0], 1), { cache: "cache", executor: parallel.${executor}() }))[0].result`;
  await kernel.start();
  expect(await kernel.text(cell("onThreads"))).toBe(process.versions.node);
  await kernel.stop();
  await kernel.start();
  await kernel.text('Object.defineProperty(process.versions, "node", { value: "99.0.0" }), undefined');
  expect((await kernel.run(cell("onThreads"))).error).toMatch(/runs Node \d+ and the caller Node 99/);
  expect(await kernel.text(cell("inProcess"))).toBe("99.0.0");
});

it("refuses to cache a library that was rebuilt after the kernel loaded it", async () => {
  const kernel = new Kernel();
  onTestFinished(() => kernel.remove());
  kernel.write("package.json", "{}");
  await kernel.start();
  const copy = join(kernel.folder, "node_modules", "quasinorm");
  for (const part of ["dist", "package.json"])
    cpSync(join(root, "lib", part), join(copy, part), { recursive: true });
  await kernel.text('import { recover } from "quasinorm";');
  // A file's time lags the clock by up to a tick of the system.
  await sleep(50);
  appendFileSync(join(copy, "dist", "tasks", "recover.js"), "// edited\n");
  const { text, error } = await kernel.run(`import { makeJobs, runTrials } from "quasinorm/parallel";
import { exactRecoveryTrial } from "quasinorm/experiments";
await runTrials(exactRecoveryTrial, makeJobs([{ method: "l1" as const, rows: 4, columns: 8, nonzeros: 1, runs: 1 }], 1), { cache: "cache" });`);
  expect(text).toMatch(/quasinorm has changed since this kernel loaded it/);
  expect(error).toMatch(/has been rebuilt since it was loaded; restart/);
  expect(readdirSync(kernel.folder)).not.toContain("cache");
});
