import { statSync } from "node:fs";
import { join } from "node:path";
import { build } from "./build.js";
import { filesUnder } from "./files.js";
import { root } from "./paths.mjs";
import { messageOf } from "./process.js";

const SOURCES = ["lib/src", "lib/kernels", "notebooks/kit/src"].map((folder) => join(root, folder));
const POLL_MS = 500;

/** Polled, since a watcher loses a file that an editor saves by renaming. */
function stateOf(folders: readonly string[]): string {
  try {
    const files = folders.flatMap(filesUnder);
    return files
      .filter((path) => /(?<!\.generated)\.ts$/.test(path))
      .map((path) => `${path} ${statSync(path).mtimeMs}`)
      .join();
  } catch {
    return "a file has just gone";
  }
}

/** Builds after each edit of the library or the kit, until the function returned is called. */
export function rebuildOnEdit(folders = SOURCES, rebuild = build): () => void {
  let [built, busy] = [stateOf(folders), false];
  const timer = setInterval(async () => {
    const state = busy ? built : stateOf(folders);
    if (state === built) return;
    [built, busy] = [state, true];
    await rebuild().then(
      () => console.log("Rebuilt. Restart a kernel to use the new code."),
      (error) => console.error(`${messageOf(error)} Kernels keep the last build.`),
    );
    busy = false;
  }, POLL_MS);
  return () => clearInterval(timer);
}
