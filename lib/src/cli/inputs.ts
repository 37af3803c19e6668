/** Opens the files of a command line. */
import { existsSync, statSync } from "node:fs";
import type { OpenFile } from "../io/archive.js";
import { isStandardInput, readBytes } from "../io/bytes.js";
import { checkReadOptions, type TableOptions } from "../io/text/options.js";
import type { OwnFlags } from "./invocation.js";

/** What follows a colon names a variable, a sheet or an archived file, unless a file has the whole name. */
export function splitVariable(file: string): { path: string; variable?: string } {
  if (existsSync(file)) return { path: file };
  const colons = [...file.matchAll(/:(?=.)/g)].map(({ index }) => index);
  const at =
    colons.findLast((index) => existsSync(file.slice(0, index))) ?? /(?<=..):[^:\\/]+$/.exec(file)?.index;
  return at === undefined ? { path: file } : { path: file.slice(0, at), variable: file.slice(at + 1) };
}

/** The flags that are options of `readTable`, under the same names. */
export const READING_FLAGS = [
  "header",
  "delimiter",
  "decimal",
  "encoding",
  "emptyRows",
  "skipRows",
  "dropRows",
  "totals",
  "sheet",
  "indexBase",
] as const;

export function readOptions(flags: OwnFlags): TableOptions {
  const options = Object.fromEntries(
    READING_FLAGS.flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]])),
  );
  checkReadOptions(options);
  return options;
}

/** A larger file is read again, rather than held all through a solve. */
const KEPT_BYTES = 2 ** 26;

/** The last file is kept for whoever asks again, as a pipe can be read only once. */
export function opener(): (file: string) => OpenFile & { variable?: string } {
  let last: { key: string; file: OpenFile } | undefined;
  return (file) => {
    const { path, variable } = splitVariable(file);
    if (last?.key === path) return { ...last.file, variable };
    const isInput = isStandardInput(path);
    const opened = { path: isInput && path === "-" ? "standard input" : path, bytes: readBytes(path) };
    const isKept = opened.bytes.length <= KEPT_BYTES || isInput || !statSync(path).isFile();
    last = isKept ? { key: path, file: opened } : undefined;
    return { ...opened, variable };
  };
}
