import { existsSync } from "node:fs";
import { describe, expect } from "vitest";
import { type Cluster, hasRedis, test } from "../parallel/redis-setup.js";
import { Kernel, until } from "./client.js";

const MEGABYTE = 2 ** 20;
const MODULE = `import { appendFileSync } from "node:fs";
export const large = (_, seed) => new Float64Array(2 ** 16).fill(seed / 3);
export const size = ({ data }) => data.length;
export function endless({ pulse }) { for (;;) appendFileSync(pulse, "."); }`;

async function notebookOn(cluster: Cluster, ...redisOptions: string[]) {
  const kernel = new Kernel();
  cluster.cleanups.push(() => kernel.remove());
  kernel.write("mine.mjs", MODULE);
  await cluster.redis(...redisOptions);
  await kernel.start({ QUASINORM_EXECUTOR: cluster.url });
  await kernel.text(`import { loadExperiments, makeJobs, runTrials } from "@quasinorm/kit";
import * as parallel from "quasinorm/parallel";
const { large, size, endless } = await loadExperiments<any>("mine.mjs");`);
  return { kernel, startWorker: () => cluster.worker(["--module", `${kernel.folder}/mine.mjs`]) };
}

const memory = async (client, field: string) =>
  Number(new RegExp(`^${field}:(\\d+)`, "m").exec(await client.info("memory"))[1]);

describe.skipIf(!hasRedis)("a notebook on Redis", () => {
  test("leaves no delivered result, and no spent parameter, in Redis's memory", async ({ cluster }) => {
    const { kernel, startWorker } = await notebookOn(cluster);
    await startWorker();
    const client = cluster.client();
    await kernel.text(
      "const executor = await parallel.onRedis(process.env.QUASINORM_EXECUTOR, { timeout: 4 });",
    );
    const sweep = "const rows = await parallel.runTrials(large, makeJobs([0], 200), { executor });";
    expect(await kernel.text(`${sweep} rows.every((row) => row.result[9] === row.seed / 3)`)).toBe("true");
    // The results come to 140 MB.
    expect(await memory(client, "used_memory_peak")).toBeLessThan(40 * MEGABYTE);
    await kernel.text(
      "await parallel.runTrials(size, makeJobs(rows.slice(0, 30).map((row) => ({ data: row.result })), 1), { executor }), undefined",
    );
    await until(async () => (await memory(client, "used_memory")) < 10 * MEGABYTE);
    expect(
      await kernel.text(
        "(await parallel.runTrials(size, makeJobs([{ data: rows[0].result }], 1), { executor }))[0].result",
      ),
    ).toBe("65536");
  });

  test.for(["allkeys-lru", "allkeys-random"])(
    "names the policy %s when it loses data, and not the trial",
    async (policy, { cluster }) => {
      const { kernel, startWorker } = await notebookOn(
        cluster,
        "--maxmemory",
        "8mb",
        "--maxmemory-policy",
        policy,
      );
      const client = cluster.client();
      const running = kernel.run(
        'await runTrials("Sweep", size, makeJobs(Array.from({ length: 40 }, (_, k) => ({ data: large(0, k) })), 1));',
      );
      await until(async () => /^evicted_keys:[1-9]/m.test(await client.info("stats")));
      await startWorker();
      const { error, text } = await running;
      expect(text).toContain(policy);
      expect(error).toMatch(new RegExp(`^ExecutorError: .*maxmemory-policy is ${policy}.*noeviction`));
      expect(error).not.toMatch(/trial with seed/);
    },
  );

  test("frees the workers and the keys on an interrupt", async ({ cluster }) => {
    const { kernel, startWorker } = await notebookOn(cluster);
    await startWorker();
    const pulse = cluster.at("pulse");
    const cell = `await runTrials("Sweep", endless, makeJobs([{ pulse: ${JSON.stringify(pulse)} }], 5));`;
    expect((await kernel.interrupted(cell, () => existsSync(pulse))).error).toMatch(/^Interrupted/);
    // The worker has one thread, so this ends only if the endless trial has.
    expect(
      await kernel.text('(await runTrials("", size, makeJobs([{ data: [1, 2] }], 1)))[0].result'),
    ).toMatch(/2$/);
    const client = cluster.client();
    await until(async () => (await client.dbsize()) === 0);
  });
});
