/** tslab's compiler, which checks a cell against the declarations of earlier ones. The patches are why its version is pinned. */
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as TS from "@tslab/typescript-for-tslab";
import type { CompletionInfo, Converter, Diagnostic } from "tslab/dist/converter.js";

const require = createRequire(createRequire(import.meta.url).resolve("tslab"));
const TYPESCRIPT = require.resolve("@tslab/typescript-for-tslab");

export const ts: typeof TS = require(TYPESCRIPT);

/** tslab puts this before a cell. */
const PREFIX = `export {};${ts.sys.newLine}`.length;
const OUTSIDE_ROOT_FOLDER = 6059;
const FOR_AWAIT_OUTSIDE_ASYNC = 1103;
/** tslab exports every name of a cell, which clashes with an `export` in pasted code. */
const EXPORTED_TWICE = [2323, 2484];

/** A value that a cell declares. */
export interface Binding {
  readonly name: string;
  /** Where in the cell the statement that declares it ends. */
  readonly end: number;
  readonly kind: "function" | "constant" | "variable";
}

export interface Checked {
  readonly diagnostics: readonly Diagnostic[];
  /** Of all cells so far, with this one. */
  readonly declarations: string;
  readonly bindings: readonly Binding[];
}

const stampOf = (path: string): string => {
  const stat = statSync(path, { throwIfNoEntry: false });
  return stat ? `${stat.mtimeMs} ${stat.size}` : "";
};

function isInsideFunction(node: TS.Node): boolean {
  return ts.findAncestor(node.parent, ts.isFunctionLike) !== undefined;
}

function bindingOf(name: string, symbol: TS.Symbol, checker: TS.TypeChecker): Binding[] {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const declaration = symbol.declarations?.findLast(
    (node) =>
      !ts.isInterfaceDeclaration(node) &&
      !ts.isTypeAliasDeclaration(node) &&
      !ts.isTypeOnlyImportOrExportDeclaration(node) &&
      !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient),
  );
  if (!declaration || !(target.flags & (ts.SymbolFlags.Value | ts.SymbolFlags.ExportValue))) return [];
  const statement = ts.findAncestor(declaration, (node) => ts.isSourceFile(node.parent)) as TS.Node;
  const varies =
    (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) &&
    !(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const);
  const kind = ts.isFunctionDeclaration(declaration) ? "function" : varies ? "variable" : "constant";
  return [{ name, end: statement.end - PREFIX, kind }];
}

export class Compiler {
  readonly converter: Converter;
  private program!: TS.Program;
  private readonly cellPath = join(process.cwd(), "__tslab__.ts").replaceAll("\\", "/");
  private readonly watched = new Map<string, { stamp: string; changed: TS.FileWatcherCallback }>();
  private checks = 0;

  constructor() {
    // tslab throws when two watchers fire at once, so a user's sources are polled before each cell instead.
    // The types of packages stay as they were loaded, like their code.
    ts.sys.watchDirectory = () => ({ close() {} });
    ts.sys.watchFile = (path, changed) => {
      if (!/\.d\.[cm]?ts$|\/node_modules\/|\/package\.json$/.test(path))
        this.watched.set(path, { stamp: stampOf(path), changed });
      return { close: () => this.watched.delete(path) };
    };
    // TypeScript's exports cannot be changed, so tslab's converter is loaded afresh and handed a copy.
    delete require.cache[require.resolve("./converter.js")];
    const loaded = require.cache[TYPESCRIPT] as NodeJS.Module;
    loaded.exports = { ...ts, ...this.patches() };
    this.converter = require("./converter.js").createConverter();
    loaded.exports = ts;
  }

  private patches(): object {
    const isAllowed = ({ code, file, start }: TS.Diagnostic): boolean =>
      code === OUTSIDE_ROOT_FOLDER ||
      (file?.fileName === this.cellPath &&
        (EXPORTED_TWICE.includes(code) ||
          (code === FOR_AWAIT_OUTSIDE_ASYNC &&
            !isInsideFunction(Reflect.get(ts, "getTokenAtPosition")(file, start)))));
    return {
      getPreEmitDiagnosticsOfFiles: (program: TS.Program, files: TS.SourceFile[]) =>
        ts.getPreEmitDiagnosticsOfFiles(program, files).filter((each) => !isAllowed(each)),
      createWatchProgram: (host: TS.WatchCompilerHostOfFilesAndCompilerOptions<TS.BuilderProgram>) => {
        Object.assign(host.options, { allowImportingTsExtensions: true, lib: ["lib.es2023.d.ts"] });
        const { afterProgramCreate } = host;
        host.afterProgramCreate = (builder) => {
          this.program = builder.getProgram();
          // tslab would emit imported sources too, and throw at one outside the notebook's folder.
          const emit: typeof builder.emit = (file, ...rest) =>
            file?.fileName === this.cellPath
              ? builder.emit(file, ...rest)
              : { emitSkipped: true, diagnostics: [] };
          afterProgramCreate?.({ ...builder, emit });
        };
        return ts.createWatchProgram(host);
      },
    };
  }

  private noticeEdits(): void {
    for (const [path, watch] of [...this.watched]) {
      const stamp = stampOf(path);
      if (stamp === watch.stamp) continue;
      const { Changed, Created, Deleted } = ts.FileWatcherEventKind;
      const kind = watch.stamp === "" ? Created : stamp === "" ? Deleted : Changed;
      watch.stamp = stamp;
      watch.changed(path, kind);
    }
  }

  /** Returns blank lines that differ from the last. tslab alters the trees that it has parsed, and new text is parsed anew. */
  private prepare(): string {
    this.noticeEdits();
    return "\n".repeat(1 + (this.checks++ % 2));
  }

  check(earlier: string, source: string): Checked {
    const padding = this.prepare();
    const { diagnostics, declOutput = "" } = this.converter.convert(earlier + padding, source + padding);
    if (diagnostics.length > 0) {
      // Forgets the imports that were not found, whose files may be there next time.
      this.converter.convert(earlier, 'import "./__none__";');
      return { diagnostics, declarations: earlier, bindings: [] };
    }
    const locals = this.cell().locals as unknown as Map<string, TS.Symbol>;
    const checker = this.program.getTypeChecker();
    const bindings = [...locals.values()].flatMap((symbol) => bindingOf(symbol.name, symbol, checker));
    return { diagnostics, declarations: declOutput, bindings };
  }

  /** What tslab knows at a place in a cell, and the tree in which to look for more. */
  inspect(earlier: string, source: string, at: number) {
    const padding = this.prepare();
    const info: TS.QuickInfo | undefined = this.converter.inspect(earlier + padding, source, at);
    return { info, file: this.cell(), position: at + PREFIX, checker: this.program.getTypeChecker() };
  }

  complete(earlier: string, source: string, at: number): CompletionInfo {
    return this.converter.complete(earlier + this.prepare(), source, at);
  }

  private cell(): TS.SourceFile {
    return this.program.getSourceFile(this.cellPath) as TS.SourceFile;
  }
}
