import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder that is removed after the tests of the calling file, and a way to put a file in it. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "quasinorm-io-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const file = (content: string | Uint8Array, name = "table.csv"): string => {
    const path = join(folder, name);
    // Some file systems flush a file that is overwritten, which is slow.
    rmSync(path, { force: true });
    writeFileSync(path, content);
    return path;
  };
  return { folder, file };
}
