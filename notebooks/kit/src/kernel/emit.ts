/** Turns a cell, or a source file that it imports, into a function that the kernel can run, interrupt and trace. */
import { SourceMap } from "node:module";
import { compileFunction } from "node:vm";
import type * as TS from "@tslab/typescript-for-tslab";
import { transformSync } from "esbuild";
import { type Binding, ts } from "./compiler.js";
import type { Interrupts } from "./interrupts.js";
import { noteAwait, registerSource } from "./traceback.js";

/** What emitted code calls, as `__unit`. */
export interface Unit {
  /** An import that may need to be awaited. */
  load(specifier: string): Promise<unknown>;
  /** Stands for `import.meta`. */
  meta?: object;
  /** Receives an accessor for each of a cell's bindings. */
  declare?(bindings: object): void;
  /** Called with the place of each of a cell's statements, before it runs. */
  reach?(position: number): void;
  /** Receives the value of a cell's last expression. */
  finish?(value: unknown): void;
}

const { factory } = ts;
const member = (name: string): TS.Expression =>
  factory.createPropertyAccessExpression(factory.createIdentifier("__unit"), name);
const call = (name: string, ...args: TS.Expression[]): TS.Expression =>
  factory.createCallExpression(member(name), [], args);

/** Notes the line of each `await`, which a generator's stack does not show, and takes over `import()` and `import.meta`. */
const expressions: TS.TransformerFactory<TS.SourceFile> = (context) => (file) => {
  const visit = (original: TS.Node): TS.Node => {
    const node = ts.visitEachChild(original, visit, context);
    if (ts.isAwaitExpression(node)) {
      const { line } = file.getLineAndCharacterOfPosition(original.getStart(file));
      return factory.updateAwaitExpression(
        node,
        call("awaited", node.expression, factory.createNumericLiteral(line + 1)),
      );
    }
    if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
      return call("import", node.arguments[0]);
    return ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword
      ? member("meta")
      : node;
  };
  return ts.visitEachChild(file, visit, context);
};

const cellStatements =
  (length: number): TS.TransformerFactory<TS.SourceFile> =>
  () =>
  (file) => {
    const own = file.statements.filter(
      (statement) => statement.getStart(file) < length && !ts.isEmptyStatement(statement),
    );
    const marked = own.flatMap((statement) => [
      factory.createExpressionStatement(
        call("reach", factory.createNumericLiteral(statement.getStart(file))),
      ),
      statement === own.at(-1) && ts.isExpressionStatement(statement)
        ? factory.updateExpressionStatement(statement, call("finish", statement.expression))
        : statement,
    ]);
    return factory.updateSourceFile(file, [...marked, ...file.statements.slice(-1)]);
  };

/** A package with a top-level `await` cannot be required, so a cell awaits its imports. */
const awaitedImports: TS.TransformerFactory<TS.SourceFile> = (context) => (file) => {
  const visit = (node: TS.Node): TS.Node =>
    ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "require"
      ? factory.createAwaitExpression(call("load", ...node.arguments))
      : ts.visitEachChild(node, visit, context);
  const isImport = (statement: TS.Statement): boolean =>
    ts.isImportDeclaration(ts.getOriginalNode(statement));
  return ts.visitEachChild(file, (node) => (isImport(node as TS.Statement) ? visit(node) : node), context);
};

function withoutTypes(source: string, fileName: string, transformers: TS.CustomTransformers): string {
  const compilerOptions: TS.CompilerOptions = {
    module: ts.ModuleKind.CommonJS,
    moduleDetection: ts.ModuleDetectionKind.Force,
    target: ts.ScriptTarget.ES2022,
    esModuleInterop: true,
    experimentalDecorators: true,
    jsx: ts.JsxEmit.React,
    inlineSourceMap: true,
    noImplicitUseStrict: true,
  };
  return ts.transpileModule(source, { fileName, compilerOptions, transformers }).outputText;
}

export interface Surroundings {
  readonly unit: Unit;
  readonly interrupts: Interrupts;
  /** The names that the code may use as CommonJS does, such as `require`. */
  readonly scope: Readonly<Record<string, unknown>>;
}

/** @param define Names that the code does not declare, and what to write in their place. */
function link(
  name: string,
  source: string,
  body: string,
  around: Surroundings,
  define: Record<string, string> = {},
): unknown {
  const { unit, interrupts, scope } = around;
  const { code, map } = transformSync(body, {
    define,
    supported: { "async-await": false },
    sourcemap: "external",
    charset: "utf8",
  });
  registerSource(name, source, new SourceMap(JSON.parse(map)));
  const __unit = {
    ...unit,
    import: (specifier: string) => unit.load(specifier).then(asNamespace),
    awaited: (value: unknown, line: number) => noteAwait(value, name, line),
  };
  const values = { ...scope, __unit, __runAsync: interrupts.runAsync };
  const run = compileFunction(`${code}\nvar __async = __runAsync; return __main();`, Object.keys(values), {
    filename: name,
  });
  return run(...Object.values(values));
}

function asNamespace(exported: unknown): unknown {
  const { __esModule, [Symbol.toStringTag]: tag } = Object(exported);
  return __esModule || tag === "Module" ? exported : { ...Object(exported), default: exported };
}

export function runModule(path: string, source: string, around: Surroundings): void {
  link(
    path,
    source,
    `function __main() { ${withoutTypes(source, path, { before: [expressions] })}\n}`,
    around,
  );
}

/** Runs a cell. The names of `variables` that it does not declare itself are read from that object, and written to it. */
export function runCell(
  name: string,
  source: string,
  bindings: readonly Binding[],
  variables: object,
  around: Surroundings,
): Promise<void> {
  const accessors = bindings.map(
    ({ name: key, kind }) =>
      `get ${key}() { return ${key}; }${kind === "variable" ? `, set ${key}(__value) { ${key} = __value; }` : ""}`,
  );
  const script = withoutTypes(`${source}\n;function __bindings() { return { ${accessors} }; }`, "cell.ts", {
    before: [cellStatements(source.length), expressions],
    after: [awaitedImports],
  });
  const used = Object.keys(variables).filter((key) => source.includes(key) && !(key in around.scope));
  return link(
    name,
    source,
    `async function __main() { __unit.declare(__bindings()); ${script}\n}`,
    { ...around, scope: { ...around.scope, __variables: variables } },
    Object.fromEntries(used.map((key) => [key, `__variables.${key}`])),
  ) as Promise<void>;
}
