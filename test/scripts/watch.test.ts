import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { rebuildOnEdit } from "../../scripts/setup/watch.js";

it("rebuilds once for each edit, after a failure too, and not for what a build writes", async () => {
  const folder = mkdtempSync(join(tmpdir(), "quasinorm-watch-"));
  vi.useFakeTimers();
  const errors = vi.spyOn(console, "error").mockImplementation(() => {});
  const rebuild = vi
    .fn()
    .mockRejectedValueOnce(new Error("lib did not compile."))
    .mockResolvedValue(undefined);
  const stop = rebuildOnEdit([folder], rebuild);
  onTestFinished(() => {
    stop();
    vi.useRealTimers();
    vi.restoreAllMocks();
    rmSync(folder, { recursive: true });
  });
  const buildsAfter = async (edit: () => void) => {
    edit();
    await vi.advanceTimersByTimeAsync(2000);
    return rebuild.mock.calls.length;
  };
  expect(await buildsAfter(() => writeFileSync(join(folder, "a.ts"), ""))).toBe(1);
  expect(errors).toHaveBeenCalledWith(expect.stringContaining("did not compile"));
  expect(await buildsAfter(() => writeFileSync(join(folder, "wasm.generated.ts"), ""))).toBe(1);
  expect(await buildsAfter(() => renameSync(join(folder, "a.ts"), join(folder, "b.ts")))).toBe(2);
});
