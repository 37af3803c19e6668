/** How the value of a cell's last expression is shown. */
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { inspect } from "node:util";
import { DISPLAY } from "../host.js";

/** A list of numbers up to this length is shown as it would be typed. */
const SHORT_LIST = 10;

const isNumbers = (value: unknown): value is ArrayLike<number> =>
  Array.isArray(value)
    ? value.every((entry) => typeof entry === "number")
    : /^(Float\d+|Int\d+|Uint(16|32))Array$/.test(Object(value).constructor?.name);

/** A vector, or a matrix or data frame of any package that the library reads. */
function isData(value: object): boolean {
  if (isNumbers(value)) return !Array.isArray(value) || value.length > SHORT_LIST;
  if (Array.isArray(value)) return value.every(isNumbers);
  const { get, shape, rows, values, storage } = value as Record<string, unknown>;
  if (Array.isArray(shape)) return Array.isArray(values) || typeof get === "function";
  return typeof get === "function" && (typeof rows === "number" || typeof storage === "function");
}

/** Nothing where the notebook's project lacks the library, or the value is not what it seemed. */
function summaryOf(value: object): Record<string, string> | undefined {
  try {
    return createRequire(resolve("cell.js"))("quasinorm").summaryOf(value);
  } catch {
    return undefined;
  }
}

/** A MIME bundle; nothing for a value that has no more to show. */
export async function bundleOf(value: unknown): Promise<object | undefined> {
  if (value === undefined || value === null) return undefined;
  const own = Object(value)[DISPLAY];
  if (typeof own === "function") return own.call(value);
  const summary = typeof value === "object" && isData(value) ? summaryOf(value) : undefined;
  if (summary) return summary;
  const text = typeof value === "string" ? value : inspect(value);
  // A call such as `table(rows)` has done its work, awaited or not.
  return value instanceof Promise && text === "Promise { undefined }" ? undefined : { "text/plain": text };
}

/** Makes `console.log` of danfojs's frames as short as their display. */
export function shortenFrames(exported: unknown): void {
  const { DataFrame, Series } = Object.getOwnPropertyDescriptors(Object(exported));
  if (!DataFrame || !Series) return;
  for (const { prototype } of [Object(exported).DataFrame, Object(exported).Series]) {
    if (!prototype || inspect.custom in prototype) continue;
    prototype[inspect.custom] = function (this: object) {
      return summaryOf(this)?.["text/plain"] ?? this;
    };
  }
}
