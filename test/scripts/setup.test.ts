import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { afterAll, expect, it } from "vitest";
import { withLock } from "../../scripts/setup/lock.mjs";
import { cacheDirectory, root } from "../../scripts/setup/paths.mjs";
import { ensure } from "../../scripts/setup/step.js";
import { scratchDirectory } from "../notebooks/fixtures.js";

const directory = scratchDirectory();
const name = basename(directory);

afterAll(() => {
  for (const path of [directory, join(cacheDirectory, "locks", name), join(cacheDirectory, "stamps", name)]) {
    rmSync(path, { recursive: true, force: true });
  }
});

it("a step is made once by rival runs, and again after a change, a deletion or a failure", async () => {
  const [input, product] = [join(directory, "input"), join(directory, "product")];
  let made = 0;
  const step = {
    name,
    inputs: [relative(root, input)],
    product: relative(root, product),
    async make() {
      made++;
      await new Promise((resolve) => setTimeout(resolve, 100));
      writeFileSync(product, "");
    },
  };
  writeFileSync(input, "one");
  await Promise.all([ensure(step), ensure(step), ensure(step)]);
  expect(made).toBe(1);
  rmSync(product);
  await ensure(step);
  expect(made).toBe(2);
  writeFileSync(input, "two");
  await expect(ensure({ ...step, make: () => Promise.reject(new Error("half done")) })).rejects.toThrow(
    "half done",
  );
  writeFileSync(input, "one");
  await ensure(step);
  expect(made).toBe(3);
});

it("a run that died holding a lock blocks nobody", async () => {
  const script = `const { withLock } = await import("./scripts/setup/lock.mjs");
    await withLock("${name}", () => process.exit(7));`;
  expect(spawnSync(process.execPath, ["--input-type=module", "-e", script], { cwd: root }).status).toBe(7);
  expect(await withLock(name, () => "entered")).toBe("entered");
});
