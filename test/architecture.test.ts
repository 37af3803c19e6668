import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { build } from "../scripts/setup/build.js";
import { filesUnder } from "../scripts/setup/files.js";
import { root } from "../scripts/setup/paths.mjs";

// Import cycles are the linter's job.
const floors = [
  ["core", "display", "linalg"],
  ["prox", "sets", "transforms", "text"],
  ["solvers", "baselines"],
  ["tasks", "index.ts", "index.js"],
  ["experiments", "parallel", "io"],
  ["cli"],
];
const HIGHEST_FLOOR_WITHOUT_NODE = 3;
const source = join(root, "lib", "src");

function floorOf(path: string): number {
  return floors.findIndex((folders) => folders.includes(relative(source, path).split(sep)[0]));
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
  const portable = files.filter((path) => floorOf(path) <= HIGHEST_FLOOR_WITHOUT_NODE);

  it("has every file on a floor", () => {
    expect(files.filter((path) => floorOf(path) < 0)).toEqual([]);
  });

  it("imports only downwards or sideways", () => {
    const upwards = (path: string) =>
      importsOf(path).filter((name) => {
        if (!name.startsWith(".")) return false;
        const floor = floorOf(resolve(dirname(path), name));
        return floor < 0 || floor > floorOf(path);
      });
    expect(offences(files, upwards)).toEqual([]);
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

  it("uses no module or global of Node on floors 0 to 3", () => {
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
