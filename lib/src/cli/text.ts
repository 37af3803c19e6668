import { DenseMatrix } from "../linalg/dense.js";

export { counted } from "../display/summary.js";

const MAX_LISTED = 20;
/** A larger matrix is left out of --json; --out writes it. */
export const MAX_PRINTED_ENTRIES = 1e6;

export const short = (value: number): string => String(Number(value.toPrecision(6)));

/** Control characters other than a line's end, and those that turn text around. */
const STEERING = /[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a file must not steer the terminal. */
export const printable = (text: string): string => text.replace(STEERING, "?");

export function abridged(items: readonly (string | number)[]): string {
  return (
    items.slice(0, MAX_LISTED).join(", ") +
    (items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : "")
  );
}

/** The nonzeros, largest first, beside their names. */
export function nonzeroLines(
  x: Float64Array,
  support: readonly number[],
  nameOf: (j: number) => string,
): string[] {
  const shown = [...support].sort((i, j) => Math.abs(x[j]) - Math.abs(x[i])).slice(0, MAX_LISTED);
  const width = Math.max(0, ...shown.map((j) => nameOf(j).length));
  const lines = shown.map((j) => `  ${nameOf(j).padEnd(width)}  ${x[j] < 0 ? "" : " "}${short(x[j])}`);
  return support.length > shown.length ? [...lines, `  and ${support.length - shown.length} more`] : lines;
}

export function toJson(fields: object): string {
  const json = JSON.stringify(fields, (_, value) =>
    value instanceof Float64Array
      ? Array.from(value)
      : value instanceof DenseMatrix
        ? value.to2DArray()
        : value,
  );
  // JSON escapes only the first block of control characters.
  return json.replace(STEERING, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
