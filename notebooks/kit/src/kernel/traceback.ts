/** Errors as a notebook shows them: in the lines that the user wrote, without the kernel's own frames. */

import type { SourceMap } from "node:module";
import { dirname, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import type { Diagnostic } from "tslab/dist/converter.js";
import { Interrupted } from "./interrupts.js";

export interface Failure {
  readonly name: string;
  readonly text: string;
}

export interface Place {
  /** A cell, as "cell 3", or a file's path. */
  readonly source: string;
  readonly line: number;
}

const KERNEL = dirname(fileURLToPath(import.meta.url));
const FRAME = /^\s+at (?:async )?(?:(.*?) \()?(.*?)(?::(\d+):(\d+))?\)?$/;
const MOST_FRAMES = 12;

const sources = new Map<string, { lines: string[]; map: SourceMap }>();
const awaits = new WeakMap<object, Place[]>();

export function registerSource(name: string, text: string, map: SourceMap): void {
  sources.set(name, { lines: text.split("\n"), map });
}

/** `value`, which if it rejects adds this place to its error's traceback. */
export function noteAwait(value: unknown, source: string, line: number): unknown {
  if (typeof (value as PromiseLike<unknown> | undefined)?.then !== "function") return value;
  return Promise.resolve(value).catch((error) => {
    if (error instanceof Object)
      awaits.set(error, [...(awaits.get(error) ?? []).slice(-MOST_FRAMES), { source, line }]);
    throw error;
  });
}

function describePlace({ source, line }: Place): string {
  const code = sources.get(source)?.lines[line - 1]?.trim() ?? "";
  const name = source.startsWith("cell ") ? source : relative(process.cwd(), source);
  return `    at ${name}, line ${line}: ${code.length > 100 ? `${code.slice(0, 99)}…` : code}`;
}

/** A frame in the user's code as a place, one of a package as it is, and nothing for Node's and the kernel's. */
function readFrame(frame: string): (Place | string)[] {
  const [, , source, line, column] = FRAME.exec(frame) ?? [];
  const known = sources.get(source);
  if (!known) return !line || /^(node:|evalmachine)/.test(source) || source.includes(KERNEL) ? [] : [frame];
  const entry = known.map.findEntry(Number(line) - 1, Number(column) - 1);
  // Helpers that the compilers add have no line of their own.
  const isOwn = "originalLine" in entry && entry.generatedLine === Number(line) - 1;
  return isOwn ? [{ source, line: entry.originalLine + 1 }] : [];
}

function framesOf(error: unknown): (Place | string)[] {
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  return stack
    .split("\n")
    .filter((line) => /^\s+at /.test(line))
    .flatMap(readFrame);
}

/** @param statement The cell's statement that was running, for an error whose stack does not reach it. */
export function describeError(error: unknown, statement?: Place): Failure {
  const isError = error instanceof Error;
  // An interrupt's stack is that of whoever noticed it.
  const own =
    error instanceof Interrupted ? [] : [...framesOf(error), ...(awaits.get(error as object) ?? [])];
  const reaches = own.some((frame) => typeof frame !== "string" && frame.source === statement?.source);
  const frames = [...own, ...(statement && !reaches ? [statement] : [])];
  // The library's own errors name what is at fault, and its frames would add nothing.
  const explainsItself = isError && "argument" in error;
  const shown = frames.filter(
    (frame, k) => typeof frame !== "string" || (k < MOST_FRAMES && !explainsItself),
  );
  const lines = [
    ...new Set(shown.map((frame) => (typeof frame === "string" ? frame : describePlace(frame)))),
  ];
  const cause = isError && error.cause !== undefined ? [`Caused by ${describeCause(error.cause)}`] : [];
  const heading = isError ? `${error.name}: ${error.message}` : `Thrown: ${inspect(error)}`;
  return { name: isError ? error.name : "Error", text: [heading, ...lines, ...cause].join("\n") };
}

function describeCause(cause: unknown): string {
  if (!(cause instanceof Error)) return inspect(cause);
  const frames = framesOf(cause).slice(0, MOST_FRAMES);
  const lines = frames.map((frame) =>
    typeof frame === "string" ? frame.replace(/\?quasinorm=[\w-]+/, "") : describePlace(frame),
  );
  return [`${cause.name}: ${cause.message}`, ...lines].join("\n");
}

export function describeDiagnostic({ fileName, start, messageText }: Diagnostic): Failure {
  const place = `${fileName ? `${fileName} ` : ""}${start.line + 1}:${start.character + 1}`;
  return { name: "Compile error", text: `Compile error at ${place} - ${messageText}` };
}
