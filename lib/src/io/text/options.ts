import { InputError } from "../../core/errors.js";
import { checkChoice, checkInteger, checkOptions, describe } from "../../core/validate.js";
import type { Decimal } from "../../tables/cells.js";

const FORMATS = [
  "table",
  "libsvm",
  "json",
  "arff",
  "xlsx",
  "parquet",
  "npy",
  "npz",
  "mat",
  "hdf5",
  "mtx",
  "png",
  "jpeg",
  "tiff",
  "zip",
  "tar",
] as const;
export type FileFormat = (typeof FORMATS)[number];
/** Some of them. It stays as it is, since a program may have a case for each. */
export type Format = Extract<FileFormat, "table" | "libsvm" | "json" | "npy" | "npz" | "mat" | "mtx" | "png">;
export type { Decimal };

/** Each of these is found from the file when it is left out. */
export interface ReadOptions {
  /** Which array, sheet or archived file to take from a file that holds several. */
  readonly variable?: string;
  /** The sheet of a workbook. Other formats ignore it. */
  readonly sheet?: string;
  /** Whether the table's first row holds the names of its columns. */
  readonly header?: boolean;
  /** A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  readonly decimal?: Decimal;
  /** A label that `TextDecoder` knows, such as "shift_jis". A byte-order mark overrules it. */
  readonly encoding?: string;
  readonly format?: FileFormat;
  /** Whether a row with nothing in its cells is left out, or is a row of missing values. */
  readonly emptyRows?: "skip" | "missing";
  /** How many lines to pass over at the top of a text table or a sheet. */
  readonly skipRows?: number;
  /** Rows to leave out, by the numbers that messages give them. */
  readonly dropRows?: readonly number[];
  /** Whether the rows that look like totals of the others are left out. */
  readonly totals?: "skip" | "keep";
  /** The number of a LIBSVM file's first feature. */
  readonly indexBase?: 0 | 1;
  /** Hears of whatever was skipped or assumed. */
  readonly onWarning?: (message: string) => void;
}

export interface TableOptions extends ReadOptions {
  /** How earlier data were written, which settles what these leave open. */
  readonly usual?: Pick<ReadOptions, "delimiter" | "decimal" | "indexBase" | "encoding">;
}

const KNOWN = [
  "variable",
  "sheet",
  "header",
  "delimiter",
  "decimal",
  "encoding",
  "format",
  "emptyRows",
  "skipRows",
  "dropRows",
  "totals",
  "indexBase",
  "onWarning",
];

export function skippedLines({ skipRows = 0, dropRows }: ReadOptions): (line: number) => boolean {
  const dropped = new Set(dropRows);
  return (line) => line <= skipRows || dropped.has(line);
}

export function checkDelimiter(delimiter: unknown): void {
  if (typeof delimiter === "string" && /^[^\r\n"\d.+-]{1,8}$/.test(delimiter)) return;
  const wanted = "a few characters at most, with no quote, line end or part of a number";
  throw new InputError("delimiter", `must be ${wanted}, but is ${describe(delimiter)}`);
}

export function checkReadOptions(options: ReadOptions): void {
  checkOptions(options, KNOWN);
  const types = {
    variable: "string",
    sheet: "string",
    header: "boolean",
    encoding: "string",
    onWarning: "function",
  };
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
  const { skipRows = 0, dropRows = [], totals = "keep", indexBase = 0 } = options;
  checkInteger("skipRows", skipRows);
  if (!Array.isArray(dropRows))
    throw new InputError("dropRows", `must be a list, but is ${describe(dropRows)}`);
  for (const line of dropRows) checkInteger("dropRows", line, 1);
  checkChoice("totals", totals, ["skip", "keep"]);
  if (indexBase !== 0 && indexBase !== 1)
    throw new InputError("indexBase", `must be 0 or 1, but is ${describe(indexBase)}`);
}
