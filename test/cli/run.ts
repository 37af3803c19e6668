import { execFile } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { build } from "../../scripts/setup/build.js";
import { root } from "../../scripts/setup/paths.mjs";

export const main = join(root, "lib", "dist", "cli", "main.js");

/** A scratch folder that holds the example files, and the built command run inside it. */
export function commandFolder() {
  const folder = mkdtempSync(join(tmpdir(), "quasinorm-cli-"));
  cpSync(join(root, "examples"), folder, { recursive: true });
  beforeAll(build);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const run = (line, input?) =>
    new Promise((resolve) => {
      execFile(
        process.execPath,
        [main, ...line.split(" ").filter(Boolean)],
        { cwd: folder },
        (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
      ).stdin.end(input);
    });
  const json = async (line) => {
    const { code, stdout, stderr } = await run(`${line} --json`);
    if (code !== 0) throw new Error(`exit ${code}: ${stderr}`);
    return JSON.parse(stdout);
  };
  return { folder, at: (name) => join(folder, name), run, json };
}
