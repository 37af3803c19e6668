import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { LOADED_AT } from "../core/host.js";
import { hashOf } from "./codec.js";
import { ExecutorError } from "./errors.js";
import { LIBRARY, textOf } from "./sources.js";

let libraryHash: string | undefined;

function hashLibrary(): string {
  const folder = fileURLToPath(LIBRARY);
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /(?<!\.d)\.[jt]s$/.test(name))
    .map((name) => join(folder, name));
  const hashes = files.map((path) => hashOf(textOf(path)));
  // The files stand for the code in memory only if they are older. A time in the future is another clock's.
  const isNewer = (time: number): boolean => time > LOADED_AT && time <= Date.now();
  if (files.some((path) => isNewer(Math.floor(statSync(path).mtimeMs))))
    throw new ExecutorError(
      "quasinorm",
      "has been rebuilt since it was loaded; restart the kernel or process",
    );
  return hashOf(hashes.sort().join());
}

/** All that decides a trial's bits: the library, a researcher's own code, and Node's major version. */
export function versionOf(ownCode = ""): string {
  libraryHash ??= hashLibrary();
  return `${hashOf(libraryHash + ownCode)}-node${Number.parseInt(process.versions.node, 10)}`;
}

export const nodeOf = (version: string): string | undefined => /-node(\d+)$/.exec(version)?.[1];
