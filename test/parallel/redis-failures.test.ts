import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect } from "vitest";
import { batches, type Cluster, fixture, freePort, hasRedis, test, until } from "./redis-setup.js";

type Process = ReturnType<Cluster["start"]>;

/** The last line of a script that ended by itself, with nothing on stderr. */
async function verdict(master: Process): Promise<string | undefined> {
  const { code, stdout, stderr } = await master.ended;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  return stdout.trim().split("\n").at(-1);
}

/** A run with three trials finished and the fourth under way. */
async function midRun(cluster: Cluster): Promise<Process> {
  cluster.trap("hang");
  const master = cluster.master({ timeout: 2 });
  await cluster.stuck();
  await master.says("done 3");
  return master;
}

async function expectResumes(cluster: Cluster): Promise<void> {
  cluster.started();
  expect(await verdict(cluster.master())).toBe("seeds 1,2,3,4,5,6");
  expect(cluster.started()[0]).toBe(4);
}

function expectOnlyItsLog(worker: Process): void {
  expect(worker.child.exitCode).toBeNull();
  expect(worker.text().replace(/^(Waiting for work|Joined run|Lost redis|Connected again).*\n/gm, "")).toBe(
    "",
  );
}

describe.skipIf(!hasRedis).concurrent("a run through Redis that goes wrong (needs redis-server)", () => {
  test("names a server that is unreachable, or that has no worker", async ({ cluster }) => {
    const url = `redis://127.0.0.1:${await freePort()}`;
    expect(await verdict(cluster.master({ url }))).toMatch(
      /^ExecutorError: redis: cannot connect to .*ECONNREFUSED/,
    );
    await cluster.redis();
    expect(await verdict(cluster.master({ timeout: 1 }))).toContain(
      `${cluster.url} has no worker; start one`,
    );
    expect(await cluster.client().keys("*")).toEqual([]);
  });

  test.for(["SIGKILL", "SIGSTOP"] as const)(
    "ends when Redis gets %s, and resumes on the same worker when it is back",
    async (signal, { cluster }) => {
      const server = await cluster.redis();
      const worker = await cluster.worker();
      const master = await midRun(cluster);
      server.child.kill(signal);
      expect(await verdict(master)).toBe(`ExecutorError: redis: ${cluster.url} has stopped answering`);
      // The worker cannot have heard that the run is over, so its trial must end by itself.
      rmSync(cluster.at("stuck"));
      await server.kill();
      await cluster.redis();
      await worker.says("Connected again");
      await expectResumes(cluster);
      expectOnlyItsLog(worker);
    },
  );

  test("ends when Redis restarts empty", async ({ cluster }) => {
    const server = await cluster.redis();
    const worker = await cluster.worker();
    const master = await midRun(cluster);
    // Held still, so that it meets the new server however long that takes to start.
    master.child.kill("SIGSTOP");
    await server.kill();
    await cluster.redis();
    await worker.says("Connected again");
    master.child.kill("SIGCONT");
    expect(await verdict(master)).toMatch(/has lost this run's tasks; was it restarted/);
    await expectResumes(cluster);
    const client = cluster.client();
    await until(async () => (await client.dbsize()) === 0);
    expectOnlyItsLog(worker);
  });

  test.for([
    ["SIGKILL", "has no worker; start one"],
    ["SIGTERM", "has no worker; start one"],
    ["SIGSTOP", "has no worker that answers"],
  ] as const)("ends when the last worker gets %s", async ([signal, message], { cluster }) => {
    await cluster.redis();
    const worker = await cluster.worker();
    const master = await midRun(cluster);
    worker.child.kill(signal);
    expect(await verdict(master)).toContain(message);
    expect(await cluster.client().keys("*")).toEqual([]);
    if (signal === "SIGSTOP") worker.child.kill("SIGCONT");
    else await cluster.worker();
    await expectResumes(cluster);
  });

  test("reports a trial that throws or exits, and code that the worker lacks", async ({ cluster }) => {
    await cluster.redis();
    const worker = await cluster.worker();
    const client = cluster.client();
    for (const [kind, message] of [
      ["throw", /^TrialError: the trial with seed 4 .* RangeError: out of luck/],
      ["exit", /^TrialError: the trial with seed 4 .* its thread ended in the middle of a task/],
    ] as const) {
      cluster.trap(kind);
      expect(await verdict(cluster.master())).toMatch(message);
      await until(async () => (await client.dbsize()) === 0);
      await expectResumes(cluster);
    }
    for (const [name, message] of [
      ["other.mjs", 'has no module "other"; start every worker with --module'],
      ["redis-fixture.mjs", "has another version of redis-fixture"],
    ]) {
      writeFileSync(cluster.at(name), readFileSync(fixture, "utf8").replace("/ 3", "/ 4"));
      expect(await verdict(cluster.master({ module: cluster.at(name) }))).toContain(message);
    }
    await until(async () => (await client.dbsize()) === 0);
    expectOnlyItsLog(worker);
  });

  test("leaves no keys after Ctrl-C, then or later", async ({ cluster }) => {
    await cluster.redis();
    const worker = await cluster.worker([]);
    const client = cluster.client();
    const endless =
      "--target grade --epsilon 0.3 --method admm --tolerance 1e-300 --max-iterations 100000000";
    const command = cluster.command(
      "classify",
      batches,
      ...`${endless} --shards 3 --redis ${cluster.url} --timeout 3`.split(" "),
    );
    await worker.says("Joined run");
    await until(async () => Number(await client.get((await client.keys("*:id"))[0] ?? "")) > 10);
    expect(await command.kill("SIGINT")).toMatchObject({ signal: "SIGINT", stderr: "" });
    await until(async () => (await client.dbsize()) === 0);
    // A worker that was still attached would write its check for stalled jobs every second.
    for (let look = 0; look < 15; look++) expect(await sleep(100).then(() => client.keys("*"))).toEqual([]);
  });

  test("has its keys removed by the worker if it is killed", async ({ cluster }) => {
    await cluster.redis();
    const [client, listener] = [cluster.client(), cluster.client()];
    await listener.psubscribe("*");
    const master = cluster.master({ timeout: 60 });
    const [, channel, notice] = await once(listener, "pmessage");
    await until(async () => (await client.keys("*:task-5")).length > 0);
    await master.kill();
    const worker = await cluster.worker();
    // The worker waits 40 timeouts. One short enough for a test would fail a live run, so the notice is replayed with it.
    await client.publish(channel, JSON.stringify({ ...JSON.parse(notice), timeout: 0.05 }));
    await until(async () => (await client.dbsize()) === 0);
    expect(await verdict(cluster.master())).toBe("seeds 1,2,3,4,5,6");
    expectOnlyItsLog(worker);
  });
});
