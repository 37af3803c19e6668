import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { build } from "../../scripts/setup/build.js";

// Threads load the built files, so these tests do too.
let [lib, experiments, parallel] = [];
const folder = mkdtempSync(join(tmpdir(), "quasinorm-trials-"));
beforeAll(async () => {
  await build();
  [lib, experiments, parallel] = await Promise.all([
    import("quasinorm"),
    import("quasinorm/experiments"),
    import("quasinorm/parallel"),
  ]);
});
afterAll(() => rmSync(folder, { recursive: true }));

function threads(count) {
  const executor = parallel.onThreads({ threads: count });
  onTestFinished(() => executor.close());
  return executor;
}

/** An in-process executor that records its tasks. */
function recording() {
  const inner = parallel.inProcess();
  const tasks = [];
  const run = (task, shared) => {
    tasks.push(task);
    return inner.run(task, shared);
  };
  return { ...inner, tasks, run };
}

function moduleOf(name, source) {
  writeFileSync(join(folder, name), source);
  return parallel.loadExperiments(join(folder, name));
}

it("gives the bits of a direct call on every back end", async () => {
  const { completionTrial, phantomTrial } = experiments;
  const shape = {
    rows: 20,
    columns: 20,
    rank: 2,
    observed: 250,
    sigma: 0.1,
    p: 0.5,
    epsilon: "noise-norm",
    rho: 0.1,
  };
  const sweeps = [
    [
      phantomTrial,
      parallel.makeJobs(
        [2, 4 / 3, 1].map((p) => ({ size: 16, angles: 4, sigma: 0.2, p, tolerance: 1e-4 })),
        2,
      ),
    ],
    [completionTrial, parallel.makeJobs([{ ...shape, method: "auto" }], 4)],
  ];
  const executors = [parallel.inProcess(), threads(1), threads(3)];
  for (const [trial, jobs] of sweeps) {
    const direct = jobs.map((job) => ({ ...job, result: trial(job.parameters, job.seed) }));
    for (const executor of executors)
      expect(await parallel.runTrials(trial, jobs, { executor })).toEqual(direct);
  }
});

it("carries matrices and odd numbers both ways, and sends a large parameter outside the tasks", async () => {
  const { echo } = await moduleOf(
    "echo.mjs",
    "export const echo = (parameters) => ({ ...parameters, entry: parameters.M.get(1, 0) });",
  );
  const M = lib.DenseMatrix.from(100, 100, (i, j) => i / (j + 3));
  const parameters = {
    M,
    sparse: lib.SparseMatrix.fromDense(M),
    odd: [Number.NaN, -0, Infinity, undefined],
    part: M.row(2),
  };
  const counted = recording();
  for (const executor of [counted, threads(1)]) {
    const [{ result }] = await parallel.runTrials(echo, parallel.makeJobs([parameters], 1), { executor });
    expect(result).toStrictEqual({ ...parameters, entry: 1 / 3 });
  }
  expect(counted.tasks[0].args.length).toBeLessThan(2000);
  await expect(
    parallel.runTrials(echo, [{ parameters: { f: () => 1 }, seed: 1 }], { executor: counted }),
  ).rejects.toThrow(/^parameters.*plain data/);
});

it("resumes from the cache, and recomputes what is torn or stale", async () => {
  const cache = join(folder, "cache");
  writeFileSync(join(folder, "factor.mjs"), "export const factor = 2;");
  const source =
    'import { factor } from "./factor.mjs"; export function trial(n, seed) { if (seed === 4) throw new RangeError("four"); return factor * n * seed; }';
  const computed = async (trial, seeds, n = 10) => {
    const executor = recording();
    const rows = await parallel.runTrials(trial, parallel.makeJobs([n], seeds), { executor, cache });
    expect(rows.map(({ result }) => result)).toEqual(rows.map(({ seed }) => 2 * n * seed));
    return executor.tasks.length;
  };
  const { trial } = await moduleOf("cached.mjs", source);
  await expect(computed(trial, 5)).rejects.toThrow(/the trial with seed 4 and 10 failed: RangeError: four/);
  expect(await computed(trial, 3)).toBe(0);
  const [torn, altered] = readdirSync(cache).map((name) => join(cache, name));
  writeFileSync(torn, readFileSync(torn).subarray(0, -3));
  writeFileSync(altered, readFileSync(altered, "utf8").replace(/0\]$/, "1]"));
  expect(await computed(trial, 3)).toBe(2);
  expect(await computed(trial, 3, 11)).toBe(3);
  writeFileSync(join(folder, "factor.mjs"), "export const factor = 1 + 1;");
  expect(await computed((await moduleOf("cached.mjs", source)).trial, 3)).toBe(3);
});

it("reports a thread that dies, and a function that no worker has", async () => {
  const { die } = await moduleOf("die.mjs", "export const die = () => process.exit(7);");
  await expect(parallel.runTrials(die, parallel.makeJobs([0], 1), { executor: threads(1) })).rejects.toThrow(
    /thread ended.*7/,
  );
  await expect(parallel.runTrials(() => 1, [])).rejects.toThrow(/loadExperiments/);
  await expect(parallel.loadExperiments(join(folder, "absent.mjs"))).rejects.toThrow(/is not a file/);
});

it("keeps its own threads for the next call, unless the environment changes or a trial fails", async () => {
  const source = `import { threadId } from "node:worker_threads";
    export function where(fails) { if (fails) throw new Error("no"); return { threadId, colour: process.env.COLOUR }; }`;
  const { where } = await moduleOf("where.mjs", source);
  const run = async (fails = false) =>
    (await parallel.runTrials(where, parallel.makeJobs([fails], 1)))[0].result;
  const first = await run();
  expect(await run()).toEqual(first);

  process.env.COLOUR = "green";
  onTestFinished(() => delete process.env.COLOUR);
  const changed = await run();
  expect(changed.colour).toBe("green");

  const [failed, beside] = await Promise.allSettled([run(true), run()]);
  expect([failed.status, beside.status]).toEqual(["rejected", "fulfilled"]);
  expect((await run()).threadId).not.toBe(changed.threadId);
});
