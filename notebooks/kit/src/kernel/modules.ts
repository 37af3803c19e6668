/** What a cell's imports load: packages through Node, and the user's own sources afresh after each edit. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { runModule, type Surroundings } from "./emit.js";
import type { Interrupts } from "./interrupts.js";

const NEEDS_IMPORT = ["ERR_REQUIRE_ASYNC_MODULE", "ERR_PACKAGE_PATH_NOT_EXPORTED"];
const SUFFIXES = ["", ".ts", ".tsx", ".js", "/index.ts", "/index.js"];

interface Source {
  readonly text: string;
  readonly module: { exports: object };
  readonly imports: Set<string>;
}

const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

/** Node's own `import()`, as a file at `path` would have it. */
function importerAt(path: string): (specifier: string) => Promise<unknown> {
  const module = new Module(path);
  Reflect.get(module, "_compile").call(module, "module.exports = (specifier) => import(specifier);", path);
  return module.exports;
}

export class Modules {
  /** Cells that start with `@module name`, by the path that they stand for. */
  private readonly cells = new Map<string, string>();
  private readonly sources = new Map<string, Source>();
  /** What Node has loaded and will not load again: a file or a built folder, and its time when last seen. */
  private readonly kept = new Map<string, { name: string; time: number }>();

  constructor(
    private readonly interrupts: Interrupts,
    private readonly onPackage: (exported: unknown) => void,
  ) {}

  define(name: string, text: string): void {
    this.cells.set(resolve(name), text);
  }

  /** For the code of a cell or of the source at `path`. */
  surroundings(path = resolve("cell.js"), module = { exports: {} }): Surroundings {
    const native = createRequire(path);
    const require = Object.assign((specifier: string) => this.require(specifier, path), native);
    const load = async (specifier: string): Promise<unknown> => {
      // Outside the cell's guard, since a package that is broken off stays half loaded.
      await undefined;
      try {
        return require(specifier);
      } catch (error) {
        if (
          !NEEDS_IMPORT.includes((error as NodeJS.ErrnoException).code ?? "") ||
          this.locate(specifier, path)
        )
          throw error;
        return { __esModule: true, ...((await importerAt(path)(specifier)) as object) };
      }
    };
    const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
    const file = this.sources.has(path) ? { module, __filename: path, __dirname: dirname(path) } : {};
    return {
      unit: { load, meta },
      interrupts: this.interrupts,
      scope: { require, exports: module.exports, ...file },
    };
  }

  private locate(specifier: string, from: string): string | undefined {
    if (!/^\.\.?(\/|$)/.test(specifier) && !isAbsolute(specifier)) return undefined;
    const path = resolve(dirname(from), specifier);
    const found = [path.replace(/\.js$/, ".ts"), ...SUFFIXES.map((suffix) => path + suffix)].find(
      (each) => this.cells.has(each) || isFile(each),
    );
    // Built code outside the notebook's folder, such as the library's, must stay one instance.
    const isOwnScript =
      found?.endsWith(".js") && found.startsWith(process.cwd()) && !isFile(found.replace(/js$/, "d.ts"));
    return found && !specifier.includes("node_modules") && (/\.tsx?$/.test(found) || isOwnScript)
      ? found
      : undefined;
  }

  private textOf(path: string): string | undefined {
    return this.cells.get(path) ?? (isFile(path) ? readFileSync(path, "utf8") : undefined);
  }

  private isStale(path: string, seen = new Set<string>()): boolean {
    if (seen.has(path)) return false;
    seen.add(path);
    const source = this.sources.get(path);
    return (
      !source ||
      source.text !== this.textOf(path) ||
      [...source.imports].some((each) => this.isStale(each, seen))
    );
  }

  /** Drops the sources that were edited, and those that import them. Returns the names of what only a restart renews. */
  refresh(): string[] {
    for (const path of [...this.sources.keys()].filter((each) => this.isStale(each)))
      this.sources.delete(path);
    return [...this.kept].flatMap(([path, entry]) => {
      const seen = entry.time;
      entry.time = lastChange(path);
      return entry.time === seen ? [] : [entry.name];
    });
  }

  private requirePackage(specifier: string, from: string): unknown {
    // The copy that the kernel runs is the one whose `display` reaches the notebook.
    const native = createRequire(specifier === "tslab" ? import.meta.url : from);
    const exported = native(specifier);
    const ours = /^(quasinorm|@quasinorm\/kit)\b/.exec(specifier)?.[0];
    const path = ours
      ? dirname(native.resolve(ours))
      : specifier.startsWith(".")
        ? native.resolve(specifier)
        : undefined;
    if (path && !this.kept.has(path))
      this.kept.set(path, { name: ours ?? specifier, time: lastChange(path) });
    this.onPackage(exported);
    return exported;
  }

  private require(specifier: string, from: string): unknown {
    const path = this.locate(specifier, from);
    if (!path) return this.requirePackage(specifier, from);
    this.sources.get(from)?.imports.add(path);
    const known = this.sources.get(path);
    if (known) return known.module.exports;
    const source = { text: this.textOf(path) as string, module: { exports: {} }, imports: new Set<string>() };
    this.sources.set(path, source);
    try {
      this.interrupts.interruptibly(() =>
        runModule(path, source.text, this.surroundings(path, source.module)),
      );
    } catch (error) {
      this.sources.delete(path);
      throw error;
    }
    return source.module.exports;
  }
}

function lastChange(path: string): number {
  try {
    const files = isFile(path)
      ? [path]
      : readdirSync(path, { recursive: true, encoding: "utf8" }).map((name) => join(path, name));
    return Math.max(...files.map((file) => statSync(file).mtimeMs));
  } catch {
    // A build is under way.
    return Date.now();
  }
}
