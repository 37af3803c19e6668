import { InputError } from "../../core/errors.js";
import { checkChoice, checkOptions, describe } from "../../core/validate.js";
import type { Decimal } from "../../tables/cells.js";

export const FORMATS = ["table", "libsvm", "json", "npy", "npz", "mat", "mtx", "png"] as const;
export type Format = (typeof FORMATS)[number];
export type { Decimal };

/** Each of these is found from the file when it is left out. */
export interface ReadOptions {
  /** Which array to take from a file that holds several. */
  readonly variable?: string;
  /** Whether the table's first row holds the names of its columns. */
  readonly header?: boolean;
  /** One character. A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  readonly decimal?: Decimal;
  /** A label that `TextDecoder` knows, such as "shift_jis". A byte-order mark overrules it. */
  readonly encoding?: string;
  readonly format?: Format;
  /** Whether a row with nothing in its cells is left out, or is a row of missing values. */
  readonly emptyRows?: "skip" | "missing";
  /** Hears of whatever was skipped or assumed. */
  readonly onWarning?: (message: string) => void;
}

const KNOWN = ["variable", "header", "delimiter", "decimal", "encoding", "format", "emptyRows", "onWarning"];

export function checkDelimiter(delimiter: unknown): void {
  if (typeof delimiter === "string" && /^[^\r\n"\d.+-]$/.test(delimiter)) return;
  const wanted = "one character that is no quote, line end or part of a number";
  throw new InputError("delimiter", `must be ${wanted}, but is ${describe(delimiter)}`);
}

export function checkReadOptions(options: ReadOptions): void {
  checkOptions(options, KNOWN);
  const types = { variable: "string", header: "boolean", encoding: "string", onWarning: "function" };
  for (const [name, type] of Object.entries(types)) {
    const value = options[name as keyof ReadOptions];
    if (value !== undefined && typeof value !== type) {
      throw new InputError(name, `must be a ${type}, but is ${describe(value)}`);
    }
  }
  if (options.delimiter !== undefined) checkDelimiter(options.delimiter);
  if (options.decimal !== undefined) checkChoice("decimal", options.decimal, [".", ","]);
  if (options.format !== undefined) checkChoice("format", options.format, FORMATS);
  if (options.emptyRows !== undefined) checkChoice("emptyRows", options.emptyRows, ["skip", "missing"]);
}
