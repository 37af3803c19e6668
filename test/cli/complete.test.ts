import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { completionInstance } from "../../lib/src/experiments/sleem/completion-instances.js";
import { Random } from "../../lib/src/index.js";
import { commandFolder } from "./run.js";

const { at, run, json } = commandFolder();

function writeNoisy(name, size, observed) {
  const { M } = completionInstance(
    { rows: size, columns: size, rank: 2, observed, sigma: 0.5 },
    new Random(1),
  );
  const lines = [...M.data].flatMap((value, k) =>
    Number.isNaN(value) ? [] : [`u${Math.floor(k / size)},f${k % size},${value}`],
  );
  writeFileSync(at(name), ["user,film,score", ...lines].join("\n"));
}

it("reports the ridge, and --ridge 0 turns it off", async () => {
  writeNoisy("few.csv", 20, 200);
  const held = await json("complete few.csv --triplets --rank 2");
  const plain = await json("complete few.csv --triplets --rank 2 --ridge 0");
  expect(held.ridge).toBeGreaterThan(0.1);
  expect(plain.ridge).toBe(0);
  expect(plain.residual).toBeLessThan(held.residual);
  expect((await run("complete few.csv --triplets --rank 2 --ridge 0.3")).stdout).toMatch(/ridge 0\.3/);
}, 60_000);

it("warns of an exact fit that the entries do not determine", async () => {
  writeNoisy("tiny.csv", 8, 40);
  const { code, stderr } = await run("complete tiny.csv --triplets");
  expect(code).toBe(0);
  expect(stderr).toMatch(/warning: rank \d+ has .* cannot determine.*quasinorm impute/);
}, 60_000);

it("stops early on many noisy entries, and names the command and the flags that help", async () => {
  writeNoisy("many.csv", 400, 32_000);
  const { code, stdout, stderr } = await run("complete many.csv --triplets");
  expect(code).not.toBe(0);
  expect(stdout).toMatch(/Rank 2 .*stopped/);
  expect(stderr).toMatch(/cannot determine.*quasinorm impute.*--epsilon auto.*--max-iterations/);
}, 60_000);
