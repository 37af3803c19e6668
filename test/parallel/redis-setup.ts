import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { test as base, beforeAll } from "vitest";
import { build } from "../../scripts/setup/build.js";
import { root } from "../../scripts/setup/paths.mjs";
import { main } from "../cli/run.js";

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
export const fixture = beside("redis-fixture.mjs");
export const batches = join(root, "examples", "batches.csv");
export const isInstalled = (program: string): boolean => !spawnSync(program, ["--version"]).error;

export let parallel: typeof import("quasinorm/parallel");
beforeAll(async () => {
  await build();
  parallel = await import("quasinorm/parallel");
});

export async function until(condition: () => unknown, what = () => String(condition)): Promise<void> {
  for (let looks = 0; !(await condition()); looks++) {
    if (looks > 3000) throw new Error(`Waited in vain for ${what()}`);
    await sleep(20);
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A scratch folder, a Redis server and processes, all of which end with the test. */
export class Cluster {
  readonly folder = mkdtempSync(join(tmpdir(), "quasinorm-redis-"));
  readonly env = { ...process.env };
  readonly cleanups: (() => unknown)[] = [];
  port = 0;

  get url(): string {
    return `redis://127.0.0.1:${this.port}`;
  }

  at(name: string): string {
    return join(this.folder, name);
  }

  start(program: string, args: string[]) {
    const child = spawn(program, args, { cwd: this.folder, env: this.env });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].on("data", (text) => {
        output[name] += text;
      });
    const ended = once(child, "close").then(([code, signal]) => ({ code, signal, ...output }));
    const text = () => output.stdout + output.stderr;
    const kill = (signal: NodeJS.Signals = "SIGKILL") => {
      child.kill(signal);
      return ended;
    };
    this.cleanups.push(kill);
    const says = (words: string) =>
      until(
        () => text().includes(words),
        () => `"${words}" in: ${text()}`,
      );
    return { child, ended, text, kill, says };
  }

  /** On the same port each time. */
  async redis(...args: string[]) {
    this.port ||= await freePort();
    const server = this.start("redis-server", [
      "--bind",
      "127.0.0.1",
      "--port",
      `${this.port}`,
      "--save",
      "",
      ...args,
    ]);
    await server.says("Ready to accept connections");
    return server;
  }

  command(...args: string[]) {
    return this.start(process.execPath, [main, ...args]);
  }

  async worker(args = ["--module", fixture], url = this.url) {
    const worker = this.command("worker", "--redis", url, "--threads", "1", ...args);
    await worker.says("Waiting for work");
    return worker;
  }

  master(settings: { url?: string; timeout?: number; module?: string } = {}) {
    const all = { url: this.url, folder: this.folder, module: fixture, ...settings };
    return this.start(process.execPath, [beside("redis-master.mjs"), JSON.stringify(all)]);
  }

  async executor(timeout?: number) {
    const executor = await parallel.onRedis(this.url, { timeout });
    this.cleanups.push(() => executor.close());
    return executor;
  }

  client(url = this.url): Redis {
    const client = new Redis(url).on("error", () => {});
    this.cleanups.push(() => client.disconnect());
    return client;
  }

  trap(kind: "throw" | "exit" | "hang"): void {
    for (const name of ["stuck", "started", "cache"]) rmSync(this.at(name), { force: true, recursive: true });
    writeFileSync(this.at("trap"), kind);
  }

  /** The process in which the trapped trial hangs, once it does. */
  async stuck(): Promise<number> {
    const read = () => existsSync(this.at("stuck")) && Number(readFileSync(this.at("stuck"), "utf8"));
    await until(read);
    return read() as number;
  }

  /** The seeds begun since the last call. */
  started(): number[] {
    const seeds = readFileSync(this.at("started"), "utf8").trim().split("\n").map(Number);
    rmSync(this.at("started"));
    return seeds.sort((a, b) => a - b);
  }
}

export const hasRedis = isInstalled("redis-server");

export const test = base.extend<{ cluster: Cluster }>({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  cluster: async ({}, use) => {
    const cluster = new Cluster();
    await use(cluster);
    for (const cleanup of cluster.cleanups.reverse()) await cleanup();
    rmSync(cluster.folder, { recursive: true, force: true });
  },
});
