import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { makeJobs, progressBar, runTrials } from "../../notebooks/kit/src/index.js";
import { captureOutputs } from "./kernel.js";

const outputs = captureOutputs();

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

it("runs every setting on the same seeds, in order", async () => {
  expect(await runTrials("sums", (n, seed) => n + seed, makeJobs([10, 20], 2))).toEqual([
    { parameters: 10, seed: 1, result: 11 },
    { parameters: 10, seed: 2, result: 12 },
    { parameters: 20, seed: 1, result: 21 },
    { parameters: 20, seed: 2, result: 22 },
  ]);
  expect(outputs.at(-1)?.data["text/plain"]).toBe("sums: 4/4");
});

it("names the job that failed", async () => {
  const run = runTrials("digits", ({ n }, seed) => n.toFixed(60 * seed), makeJobs([{ n: 3 }], 2));
  await expect(run).rejects.toThrow(/digits: the trial with seed 2 and \{ n: 3 \} failed: RangeError/);
});

it("updates one output a few times a second, and mirrors it to the progress file", async () => {
  const folder = mkdtempSync(join(tmpdir(), "progress-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  vi.stubEnv("QUASINORM_PROGRESS_FILE", join(folder, "lines"));
  vi.useFakeTimers({ toFake: ["performance"] });
  const bar = progressBar("work", 60);
  for (let i = 0; i < 60; i++) {
    vi.advanceTimersByTime(10);
    await bar.advance();
  }
  const states = [0, 25, 50, 60].map((done) => ({ label: "work", done, total: 60 }));
  expect(outputs.map(({ data }) => data["application/vnd.quasinorm.progress+json"])).toEqual(states);
  expect(outputs.map(({ update }) => update)).toEqual([false, true, true, true]);
  expect(new Set(outputs.map(({ transient }) => transient.display_id))).toEqual(
    new Set([expect.any(String)]),
  );
  const lines = readFileSync(join(folder, "lines"), "utf8").trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toEqual(states);
});

it("takes the profile from the environment", async () => {
  async function trialsIn(profile: string | undefined) {
    vi.stubEnv("QUASINORM_PROFILE", profile);
    vi.resetModules();
    return (await import("../../notebooks/kit/src/profile.js")).byProfile({ quick: 2, paper: 50 });
  }
  expect(await trialsIn(undefined)).toBe(2);
  expect(await trialsIn("paper")).toBe(50);
  await expect(trialsIn("full")).rejects.toThrow(/QUASINORM_PROFILE/);
});
