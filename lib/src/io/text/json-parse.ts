/** JSON and JSON Lines, without the losses of `JSON.parse`: the order of keys such as "7", and the digits of long ids. */
import { FileError } from "../file-error.js";

/** In front of a key of digits, it keeps an object from sorting it. */
const GUARD = "\u0001";
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?(\s*:)?|\bNaN\b|-?Infinity\b|-?\d[\d.eE+-]*/g;
const NEEDS_MENDING = /"\d+"\s*:|[\s,:[-]\d{16}/;

export type JsonObject = Record<string, unknown>;

export const isRecord = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);
export const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;

/** A key as the file has it. */
export const nameOf = (key: string): string => (key[0] === GUARD ? key.slice(1) : key);
export const jsonText = (value: unknown): string => JSON.stringify(value).replaceAll('"\\u0001', '"');

function mended(token: string, colon: string | undefined): string {
  if (colon) return /^"\d+"/.test(token) ? `"\\u0001${token.slice(1)}` : token;
  // Python writes NaN and Infinity bare.
  if (token === "NaN") return "null";
  if (token.endsWith("Infinity")) return `"${token}"`;
  return /^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
}

export function parseJson(path: string, text: string): unknown {
  const mend = (): string => text.replace(TOKEN, mended);
  try {
    return JSON.parse(NEEDS_MENDING.test(text) ? mend() : text);
  } catch (error) {
    try {
      const whole = mend().replace(/^\s*```\w*\n|\n```\s*$/g, "");
      const lines = whole.split("\n").filter((line) => line.trim() !== "");
      const isLines = lines.length > 1 && lines.every((line) => /^(\{.*\}|\[.*\])$/.test(line.trim()));
      return isLines ? lines.map((line) => JSON.parse(line)) : JSON.parse(whole);
    } catch {
      throw new FileError(path, `is not valid JSON: ${(error as Error).message.replace(/\s+/g, " ")}`);
    }
  }
}
