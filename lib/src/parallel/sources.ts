/** The files that make up a researcher's module. */
import { readFileSync, statSync } from "node:fs";
import { dirname, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const LIBRARY = new URL("..", import.meta.url).href;

export const textOf = (path: string): string => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
export const isCode = (path: string): boolean => /\.[cm]?[jt]s$/.test(path);

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file that a path stands for. TypeScript lets an import leave out `.ts`, or write it as `.js`. */
export function locate(path: string): string | undefined {
  const asTypeScript = path.replace(/\.(m?)js$/, ".$1ts");
  return [path, asTypeScript, `${path}.ts`, `${path}.js`, resolve(path, "index.ts")].find(isFile);
}

/** The researcher's own file that `from` names by a relative path. Packages stay loaded once. */
export function ownFile(relative: string, from: string): string | undefined {
  if (!/^\.\.?\//.test(relative)) return undefined;
  const path = locate(resolve(dirname(from), relative));
  const isPackage =
    relative.includes("node_modules/") || path?.startsWith(resolve(fileURLToPath(LIBRARY)) + sep);
  return isPackage ? undefined : path;
}

/** The text of a module and of every file that it names by a relative path, by path. */
export function sourcesOf(
  path: string | undefined,
  sources = new Map<string, string>(),
): Map<string, string> {
  if (path === undefined || sources.has(path) || !isFile(path)) return sources;
  const text = textOf(path);
  sources.set(path, text);
  if (isCode(path))
    for (const [, relative] of text.matchAll(/["'`](\.\.?\/[^"'`\n]+)["'`]/g))
      sourcesOf(ownFile(relative, path), sources);
  return sources;
}
