/**
 * Node keeps a module for as long as its URL is the same. These hooks pass a version on to a module's own imports, so
 * that an edited helper loads afresh, and they compile TypeScript. They leave every other import alone.
 */
import { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ownFile, textOf } from "./sources.js";

const TAG = "?quasinorm=";

export const versionedUrl = (path: string, version: string): string => pathToFileURL(path) + TAG + version;

type Next<Context> = (name: string, context: Context) => unknown;

export function resolve<Context extends { parentURL?: string }>(
  specifier: string,
  context: Context,
  next: Next<Context>,
): unknown {
  const [parent, version] = (context.parentURL ?? "").split(TAG);
  const path = version && ownFile(specifier, fileURLToPath(parent));
  return next(path ? versionedUrl(path, version) : specifier, context);
}

function compiler(path: string): typeof import("esbuild") {
  for (const from of [import.meta.url, path]) {
    try {
      return createRequire(from)("esbuild");
    } catch {}
  }
  throw new Error("TypeScript needs one more package: npm install esbuild");
}

export function load<Context>(url: string, context: Context, next: Next<Context>): unknown {
  const path = url.includes(TAG) ? fileURLToPath(url) : "";
  if (!/\.m?ts$/.test(path)) return next(url, context);
  const { code } = compiler(path).transformSync(textOf(path), {
    loader: "ts",
    target: "node20",
    sourcefile: path,
    sourcemap: "inline",
  });
  return { format: "module", source: code, shortCircuit: true };
}
