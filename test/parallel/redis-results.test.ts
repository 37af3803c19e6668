import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect } from "vitest";
import { batches, type Cluster, fixture, hasRedis, parallel, test, until } from "./redis-setup.js";

const X = Array.from({ length: 90 }, (_, i) =>
  Array.from({ length: 6 }, (_, j) => Math.sin((i + 1) * (j + 2) ** 1.5)),
);
const y = X.map((row, i) => (row[0] - row[3] + 0.4 * Math.cos(7 * i) > 0 ? 1 : -1));
const plain = (result: object) => Object.entries(result).filter(([, value]) => typeof value !== "function");

/** The events, from now on, of BullMQ taking a job from a dead worker and queueing it again. */
async function stallsOn(cluster: Cluster): Promise<string[][]> {
  const monitor = await cluster.client().monitor();
  cluster.cleanups.push(() => monitor.disconnect());
  const stalls: string[][] = [];
  monitor.on(
    "monitor",
    (_, args) => /^xadd$/i.test(args[0]) && args.includes("stalled") && stalls.push(args),
  );
  return stalls;
}

/** The commands that Redis receives during `work`, without those of its scripts. */
async function traffic<T>(cluster: Cluster, work: () => Promise<T>): Promise<[T, string[][]]> {
  const client = cluster.client();
  const monitor = await client.monitor();
  cluster.cleanups.push(() => monitor.disconnect());
  const commands: string[][] = [];
  monitor.on("monitor", (_, args, source) => source !== "lua" && commands.push(args));
  const result = await work();
  await client.echo("the end");
  await until(() => commands.some((args) => args[1] === "the end"));
  return [result, commands];
}

/** Whether the double is in the text, in decimal or in base64 at any alignment. */
function holds(text: string, value: number): boolean {
  const bytes = Buffer.from(Float64Array.of(value).buffer);
  const forms = [0, 1, 2].map((skip) => bytes.subarray(skip, skip + 6).toString("base64"));
  return [String(value), ...forms].some((form) => text.includes(form));
}

describe.skipIf(!hasRedis)("results through Redis (needs redis-server)", () => {
  test("two runs share two workers, and one is killed in the middle of a trial", async ({ cluster }) => {
    await cluster.redis();
    const workers = await Promise.all([cluster.worker(), cluster.worker()]);
    const { trial } = await parallel.loadExperiments<typeof import("./redis-fixture.mjs")>(fixture);
    const { ballTrial } = await import("quasinorm/experiments");
    const own = parallel.makeJobs([{ folder: cluster.folder, trapped: 4 }], 20);
    const library = parallel.makeJobs([{ p: 0.5, length: 5 }], 20);
    const both = (first, second) =>
      Promise.all([
        parallel.runTrials(trial, own, { executor: first }),
        parallel.runTrials(ballTrial, library, { executor: second }),
      ]);
    const expected = await both(parallel.inProcess(), parallel.inProcess());
    const executors = await Promise.all([cluster.executor(2), cluster.executor(2)]);
    cluster.trap("hang");
    const running = both(executors[0], executors[1]);
    const pid = await cluster.stuck();
    await workers.find(({ child }) => child.pid === pid)?.kill();
    expect(await running).toEqual(expected);
    expect(cluster.started().filter((seed) => seed === 4).length).toBeGreaterThan(1);
    await Promise.all(executors.map((executor) => executor.close()));
    const client = cluster.client();
    await until(async () => (await client.dbsize()) === 0);
  });

  test.for(["auto", "admm"] as const)(
    "shards by %s outlive a worker killed in the middle of a job",
    async (method, { cluster }) => {
      await cluster.redis();
      const [victim, heir] = await Promise.all([cluster.worker([]), cluster.worker([])]);
      const options = { shards: 3, p: 0.5, epsilon: 0.3, method, maxIterations: 80 };
      const expected = await parallel.classifyInShards(X, y, { ...options, executor: parallel.inProcess() });
      expect(expected.support.length).toBeGreaterThan(0);
      const [client, executor] = [cluster.client(), await cluster.executor(2)];
      // While the heir is held still, an active job can only be the victim's.
      heir.child.kill("SIGSTOP");
      let iterations = 0;
      const running = parallel.classifyInShards(X, y, {
        ...options,
        executor,
        onIteration: () => void iterations++,
      });
      await until(() => iterations > 2);
      await until(async () => {
        victim.child.kill("SIGSTOP");
        await sleep(100);
        return (await client.keys("*:active")).length > 0 || !victim.child.kill("SIGCONT");
      });
      const stalls = await stallsOn(cluster);
      await victim.kill();
      heir.child.kill("SIGCONT");
      expect(plain(await running)).toEqual(plain(expected));
      expect(stalls).not.toEqual([]);
      await executor.close();
      await until(async () => (await client.dbsize()) === 0);
    },
  );

  test("rows travel once, or not at all from a worker's own files", async ({ cluster }) => {
    const write = (name: string, header: string, keep: (i: number) => boolean) =>
      writeFileSync(
        cluster.at(name),
        [header, ...X.map((row, i) => [...row, y[i]].join()).filter((_, i) => keep(i))].join("\n"),
      );
    write("all.csv", "a,b,c,d,e,f,kind", () => true);
    write("even.csv", "a,b,c,d,e,f,kind", (i) => i % 2 === 0);
    write("odd.csv", "a,b,c,d,e,f,kind", (i) => i % 2 === 1);
    write("unlike.csv", "a,b,z,d,e,f,kind", (i) => i < 9);
    writeFileSync(cluster.at("narrow.csv"), "a,kind\n1,1\n2,-1\n");
    await cluster.redis();
    const holding = (...names: string[]) =>
      cluster.worker(["--target", "kind", ...names.flatMap((name) => ["--shard", `${name}=${name}.csv`])]);
    await Promise.all([holding("even", "unlike"), holding("odd", "narrow")]);
    const classify = (line: string) =>
      cluster.command(...`classify ${line} --epsilon 0.3 --max-iterations 30 --json`.split(" ")).ended;
    const model = async (line: string) => {
      const { stdout, stderr } = await classify(line);
      expect(stdout, stderr).toContain("weights");
      const { weights, bias, loss, iterations, features } = JSON.parse(stdout);
      return { weights, bias, loss, iterations, features };
    };
    const withRows = (commands: string[][]) =>
      commands.filter((args) => X.some((row) => holds(args.join(), row[1]))).map(([name]) => name);
    const local = await model("all.csv --target kind --shards 2 --threads 1");

    const [sent, sentCommands] = await traffic(cluster, () =>
      model(`all.csv --target kind --shards 2 --redis ${cluster.url}`),
    );
    expect(sent).toEqual(local);
    expect(withRows(sentCommands)).toEqual(["set", "set"]);
    expect(sentCommands.filter(([name]) => name === "get").length).toBeLessThanOrEqual(4);

    const [held, heldCommands] = await traffic(cluster, () =>
      model(`--worker-shards even,odd --redis ${cluster.url}`),
    );
    expect(held).toEqual(local);
    expect(heldCommands.length).toBeGreaterThan(100);
    expect(withRows(heldCommands)).toEqual([]);

    const executor = await cluster.executor(2);
    const fit = (other: string) => parallel.classifyOnWorkers(["even", other], { executor, p: 0.5 });
    await expect(fit("unlike")).rejects.toThrow('feature 3 is "z" on unlike, but "c" on another');
    await expect(fit("narrow")).rejects.toThrow("narrow has 1 features, but even has 6");
    await expect(fit("absent")).rejects.toThrow('has no worker that holds the shard "absent"');
  });

  test("a task can name only what the worker's command line offers", async ({ cluster }) => {
    await cluster.redis();
    await cluster.worker(["--module", fixture, "--shard", `own=${batches}`, "--target", "grade"]);
    const executor = await cluster.executor();
    const { ballTrial } = await import("quasinorm/experiments");
    let task: Parameters<typeof executor.run>[0];
    const spy = {
      ...parallel.inProcess(),
      run: (given, shared) => {
        task = given;
        return executor.run(given, shared);
      },
    };
    await parallel.runTrials(ballTrial, parallel.makeJobs([{ p: 0.5, length: 5 }], 1), { executor: spy });
    writeFileSync(cluster.at("unlisted.mjs"), readFileSync(fixture));
    for (const [change, message] of [
      [{ module: cluster.at("unlisted.mjs") }, "has no module"],
      [{ module: "./unlisted.mjs" }, "has no module"],
      [{ module: "node:os", name: "hostname" }, "has no module"],
      [{ name: "sheppLogan" }, "has no function"],
      [{ name: "constructor" }, "has no function"],
      [{ holder: "own" }, "runs only shard operations on a shard"],
    ] as const)
      expect(await executor.run({ ...task, ...change }, [])).toContain(message);
  });
});
