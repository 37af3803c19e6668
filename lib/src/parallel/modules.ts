/** The modules whose functions a task may name. */
import { realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { basename, extname, resolve } from "node:path";
import { InputError } from "../core/errors.js";
import { hashOf } from "./codec.js";
import { ExecutorError } from "./errors.js";
import type { Task } from "./executor.js";
import { versionOf } from "./library-version.js";
import * as hooks from "./module-hooks.js";
import { isCode, locate, sourcesOf } from "./sources.js";

const EXPERIMENTS = "quasinorm/experiments";
export const SHARDS = "quasinorm/shards";

export type Exports = Record<string, unknown>;
export type Address = Pick<Task, "module" | "name" | "version">;

/** Where a researcher's module lies on this machine. It is never part of a task. */
export interface ModuleFile {
  readonly name: string;
  readonly path: string;
  readonly version: string;
  /** A hash of it and of the files that it names. */
  readonly contents: string;
  /** A hash of its code without the data files that it names, which a trial may write. */
  readonly code: string;
}

const loaded = new Map<string, ModuleFile>();
const imported = new Map<string, Promise<Exports>>();
const origins = new WeakMap<object, { path: string; module: string; name: string }>();
let hooked = false;

function codeHash(sources: Map<string, string>): string {
  return hashOf(JSON.stringify([...sources].filter(([path]) => isCode(path) || path.endsWith(".json"))));
}

function installHooks(): void {
  if (hooked) return;
  hooked = true;
  // Node 22.15 brought hooks that need no thread of their own.
  const { registerHooks } = Module as { registerHooks?(hooks: object): void };
  if (registerHooks) registerHooks(hooks);
  else Module.register(new URL(`module-hooks${extname(import.meta.url)}`, import.meta.url));
}

async function importAfresh(file: ModuleFile): Promise<Exports> {
  const sources = sourcesOf(file.path);
  const checkUnchanged = (now: Map<string, string>): void => {
    if (codeHash(now) !== file.code)
      throw new ExecutorError(file.path, "has been edited since this run or worker began; start it again");
  };
  checkUnchanged(sources);
  if (sources.size > 1 || file.path.endsWith("ts")) installHooks();
  for (const path of sources.keys()) delete createRequire(import.meta.url).cache[path];
  const exports = await import(hooks.versionedUrl(file.path, file.version)).catch((error) => {
    throw new InputError(file.path, `cannot be imported: ${error}`);
  });
  checkUnchanged(sourcesOf(file.path));
  return exports;
}

/** The code of exactly this version, or an error. */
export function importModule(file: ModuleFile): Promise<Exports> {
  const key = file.path + file.version;
  if (!imported.has(key)) {
    const importing = importAfresh(file);
    imported.set(key, importing);
    importing.catch(() => imported.delete(key));
  }
  return imported.get(key) as Promise<Exports>;
}

async function loadCurrent(given: string, module: string): Promise<{ file: ModuleFile; exports: Exports }> {
  const found = locate(resolve(given));
  if (!found) throw new InputError(given, "is not a file");
  const path = realpathSync(found);
  const sources = sourcesOf(path);
  const contents = hashOf(JSON.stringify([...sources.values()]));
  const file = { name: module, path, version: versionOf(contents), contents, code: codeHash(sources) };
  const exports = await importModule(file);
  loaded.set(module, file);
  for (const [name, value] of Object.entries(exports))
    if (typeof value === "function") origins.set(value, { path, module, name });
  return { file, exports };
}

/**
 * Imports a researcher's own module, in JavaScript or TypeScript, so that its exported functions can be trials.
 * Workers know it by its file's name.
 */
export async function loadExperiments<Module = Exports>(path: string): Promise<Module> {
  return (await loadCurrent(path, basename(path, extname(path)))).exports as Module;
}

export const loadedModules = (): ModuleFile[] => [...loaded.values()];

export async function libraryModule(name: string): Promise<Exports | undefined> {
  if (name === SHARDS) return import("./shards/operations.js");
  if (name !== EXPERIMENTS) return undefined;
  return Object.fromEntries(
    Object.entries(await import("../experiments/index.js")).filter(([key]) => key.endsWith("Trial")),
  );
}

/** The name by which workers know a trial, in its files as they are now; nothing if it is in no module. */
export async function addressOf(trial: unknown): Promise<Address | undefined> {
  const own = (await libraryModule(EXPERIMENTS)) as Exports;
  const name = Object.keys(own).find((key) => own[key] === trial);
  if (name !== undefined) return { module: EXPERIMENTS, name, version: versionOf() };
  const origin = origins.get(trial as object);
  if (!origin) return undefined;
  const { file } = await loadCurrent(origin.path, origin.module);
  return { module: origin.module, name: origin.name, version: file.version };
}

/** A trial from `loadExperiments` as its files now define it. Any other function is returned as it is. */
export async function latestOf<Trial extends object>(trial: Trial): Promise<Trial> {
  const origin = origins.get(trial);
  if (!origin) return trial;
  const latest = (await loadCurrent(origin.path, origin.module)).exports[origin.name];
  if (typeof latest !== "function") throw new InputError(origin.path, `no longer exports ${origin.name}`);
  return latest as Trial;
}
