/** The modules whose functions a task may name. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "../core/errors.js";
import { hashOf } from "./codec.js";
import type { Task } from "./executor.js";

export const EXPERIMENTS = "quasinorm/experiments";
export const SHARDS = "quasinorm/shards";

export type Exports = Record<string, unknown>;
export type Address = Pick<Task, "module" | "name" | "version">;

/** Where a researcher's module lies on this machine. It is never part of a task. */
export interface ModuleFile {
  readonly name: string;
  readonly path: string;
  readonly version: string;
}

const loaded = new Map<string, { file: ModuleFile; exports: Exports }>();
const textOf = (path: string): string => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
let ownVersion: string | undefined;

/** A hash of the library's code. */
export function libraryVersion(): string {
  const folder = fileURLToPath(new URL("..", import.meta.url));
  const isCode = (name: string): boolean => /(?<!\.d)\.[jt]s$/.test(name);
  ownVersion ??= hashOf(
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter(isCode)
      .map((name) => hashOf(textOf(join(folder, name))))
      .sort()
      .join(),
  );
  return ownVersion;
}

/** The text of a module, and of those that it imports by relative paths. */
function sourcesOf(path: string, sources = new Map<string, string>()): Map<string, string> {
  if (sources.has(path) || !existsSync(path) || !statSync(path).isFile()) return sources;
  const text = textOf(path);
  sources.set(path, text);
  for (const [, relative] of text.matchAll(/["'](\.\.?\/[^"'\n]+)["']/g))
    sourcesOf(resolve(dirname(path), relative), sources);
  return sources;
}

export async function importModule(file: ModuleFile): Promise<Exports> {
  try {
    // The query makes an edited file load afresh.
    return await import(`${pathToFileURL(file.path)}?${file.version}`);
  } catch (error) {
    throw new InputError(file.path, `cannot be imported: ${error}`);
  }
}

/** Imports a researcher's own module, so that its exported functions can be trials. Workers know it by its file's name. */
export async function loadExperiments<Module = Exports>(path: string): Promise<Module> {
  const sources = [...sourcesOf(resolve(path)).values()];
  if (sources.length === 0) throw new InputError(path, "is not a file");
  const file = {
    name: basename(path, extname(path)),
    path: resolve(path),
    version: hashOf(JSON.stringify([libraryVersion(), sources])),
  };
  const exports = await importModule(file);
  loaded.set(file.name, { file, exports });
  return exports as Module;
}

export const loadedModules = (): ModuleFile[] => Array.from(loaded.values(), ({ file }) => file);

export async function libraryModule(name: string): Promise<Exports | undefined> {
  if (name === SHARDS) return import("./shards/operations.js");
  if (name !== EXPERIMENTS) return undefined;
  return Object.fromEntries(
    Object.entries(await import("../experiments/index.js")).filter(([key]) => key.endsWith("Trial")),
  );
}

/** The name by which workers know a trial; nothing if it is in no module. */
export async function addressOf(trial: unknown): Promise<Address | undefined> {
  const own = {
    file: { name: EXPERIMENTS, version: libraryVersion() },
    exports: (await libraryModule(EXPERIMENTS)) as Exports,
  };
  for (const { file, exports } of [own, ...loaded.values()]) {
    const name = Object.keys(exports).find((key) => exports[key] === trial);
    if (name !== undefined) return { module: file.name, name, version: file.version };
  }
  return undefined;
}
