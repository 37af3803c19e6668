import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { build } from "../scripts/setup/build.js";
import { filesUnder } from "../scripts/setup/files.js";
import { root } from "../scripts/setup/paths.mjs";

/** A file may import from its own entry and from earlier ones. A folder that is not listed belongs to its parent. */
const ORDER = [
  "core",
  "numeric",
  "display",
  "linalg/kernels",
  "linalg",
  "transforms",
  "sets",
  "prox",
  "penalties",
  "losses",
  "text",
  "tables",
  "solvers/shared",
  "solvers/papers",
  "solvers/components",
  "solvers/hinge-bound",
  "solvers/over-sets",
  "solvers/penalised",
  "solvers/subset",
  "solvers/residual-bound",
  "solvers/groups",
  "solvers/low-rank",
  "solvers/imputation",
  "solvers/images",
  "solvers/systems",
  "solvers/index",
  "baselines",
  "tasks/presentation",
  "tasks/models",
  "tasks/problems",
  "tasks/fitting",
  "tasks/identifying",
  "tasks/published",
  "tasks",
  "index",
  "experiments",
  "io",
  "parallel",
  "cli",
];
const source = join(root, "lib", "src");

/** The longest entry of ORDER that holds the file. */
function entryOf(path: string): string | undefined {
  const parts = relative(source, path)
    .replace(/\.[jt]s$/, "")
    .split(sep);
  return [parts.slice(0, 2).join("/"), parts[0]].find((entry) => ORDER.includes(entry));
}

const placeOf = (path: string): number => ORDER.indexOf(entryOf(path));

function filesImportedBy(path: string): string[] {
  return importsOf(path)
    .filter((name) => name.startsWith("."))
    .map((name) => resolve(dirname(path), name));
}

function importsOf(path: string): string[] {
  return ts.preProcessFile(readFileSync(path, "utf8")).importedFiles.map(({ fileName }) => fileName);
}

function nodesMatching(path: string, matches: (node: ts.Node) => boolean): string[] {
  const found: string[] = [];
  const visit = (node: ts.Node): void => {
    if (matches(node)) found.push(node.parent.getText());
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true));
  return found;
}

function offences(files: string[], find: (path: string) => string[]): string[] {
  expect(files).not.toEqual([]);
  return files.flatMap((path) => find(path).map((offence) => `${relative(root, path)}: ${offence}`));
}

beforeAll(build);

describe("the library's source", () => {
  const files = filesUnder(source).filter((path) => path.endsWith(".ts"));
  const portable = files.filter((path) => placeOf(path) <= ORDER.indexOf("index"));

  it("has a place for every file, and a file in every place", () => {
    expect(new Set(files.map(entryOf))).toEqual(new Set(ORDER));
  });

  // Cycles within an entry are the linter's job.
  it("imports only from earlier folders", () => {
    const later = (path: string) =>
      filesImportedBy(path).filter((other) => placeOf(other) < 0 || placeOf(other) > placeOf(path));
    expect(offences(files, later)).toEqual([]);
  });

  it("keeps kernels and their addresses inside linalg and transforms", () => {
    const outside = files.filter((path) => !/^(linalg|transforms)/.test(entryOf(path)));
    const isAddress = (node: ts.Node) =>
      ts.isIdentifier(node) &&
      /^(address|block)$/.test(node.text) &&
      (ts.isPropertyAccessExpression(node.parent)
        ? node.parent.name === node
        : ts.isBindingElement(node.parent));
    const kernels = (path: string) =>
      filesImportedBy(path).filter((other) => entryOf(other) === "linalg/kernels");
    expect(offences(outside, kernels)).toEqual([]);
    const numerical = outside.filter((path) => portable.includes(path));
    expect(offences(numerical, (path) => nodesMatching(path, isAddress))).toEqual([]);
  });

  it("has the folders in docs/architecture.md in the same order", () => {
    const page = readFileSync(join(root, "docs", "architecture.md"), "utf8");
    const tree = page.slice(page.indexOf("## The tree"), page.indexOf("## One call"));
    const listed = Array.from(tree.matchAll(/^\| `([a-z/-]+)(?:\.ts)?` /gm), (match) => match[1]);
    expect(listed).toEqual(ORDER);
  });

  it("imports only packages that it declares", () => {
    const manifest = JSON.parse(readFileSync(join(root, "lib", "package.json"), "utf8"));
    const declared = Object.keys({
      ...manifest.dependencies,
      ...manifest.peerDependencies,
      ...manifest.optionalDependencies,
    });
    const isKnown = (name: string) =>
      name.startsWith(".") || isBuiltin(name) || declared.some((each) => `${name}/`.startsWith(`${each}/`));
    expect(offences(files, (path) => importsOf(path).filter((name) => !isKnown(name)))).toEqual([]);
  });

  it("uses no module or global of Node in the main entry point", () => {
    const isNodeGlobal = (node: ts.Node) =>
      (ts.isPropertyAccessExpression(node) || ts.isCallExpression(node)) &&
      /^(process|Buffer|require|setImmediate)$/.test(node.expression.getText());
    const ofNode = (path: string) => [
      ...importsOf(path).filter(isBuiltin),
      ...nodesMatching(path, isNodeGlobal),
    ];
    expect(offences(portable, ofNode)).toEqual([]);
  });
});

it.each(["lib", "notebooks/kit"])(
  "the built types of %s hold nothing that a cell would read as any",
  (workspace) => {
    const declarations = filesUnder(join(root, workspace, "dist")).filter((path) => path.endsWith(".d.ts"));
    // tslab's compiler predates generic typed arrays.
    const isUntyped = (node: ts.Node) =>
      node.kind === ts.SyntaxKind.AnyKeyword ||
      (ts.isTypeReferenceNode(node) && /^(Float|Int|Uint|Big)\w+Array</.test(node.getText()));
    expect(offences(declarations, (path) => nodesMatching(path, isUntyped))).toEqual([]);
  },
);
