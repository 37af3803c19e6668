/** What a model remembers of how its data were read, so that new data can be read in the same way. */
import type { Decimal } from "../../tables/cells.js";
import { checkReadOptions, type ReadOptions } from "../text/options.js";
import type { Fields } from "./fields.js";

export const REMEMBERED_OPTIONS = [
  "header",
  "delimiter",
  "encoding",
  "emptyRows",
  "skipRows",
  "sheet",
] as const;

export interface ModelReading {
  /** How many columns the table had. */
  width: number;
  /** The places of the columns that were used, in the model's order. Without it, all but the target. */
  columns?: number[];
  /** The target's place. */
  target?: number;
  /** The outputs' places, for a system of several channels. */
  targets?: number[];
  /** The column that named the rows. */
  rowNames?: string;
  /** For triplets: the names of the columns of rows, columns and values. */
  headings?: string[];
  /** Whether the rows' names were not asked for, so that a row may also be given by its number from 1. */
  rowsByNumber?: boolean;
  /** The places of the columns that were written as percentages. */
  percentages?: number[];
  indexBase?: 0 | 1;
  delimiter?: string;
  decimal?: Decimal;
  /** The options that were given rather than found. */
  options?: Pick<ReadOptions, (typeof REMEMBERED_OPTIONS)[number]>;
}

function areOptions(value: unknown): boolean {
  try {
    checkReadOptions(value as ReadOptions);
    return true;
  } catch {
    return false;
  }
}

export function decodeReading(fields: Fields): ModelReading {
  const width = fields.size("width");
  const isPlace = (value: unknown): boolean =>
    Number.isInteger(value) && (value as number) >= 0 && (value as number) < width;
  const places = (key: string): number[] => fields.list(key, undefined, `places below ${width}`, isPlace);
  const decoders: { [Key in keyof ModelReading]: (key: string) => ModelReading[Key] } = {
    width: () => width,
    columns: places,
    target: (key) => fields.get(key, `a place below ${width}`, isPlace),
    targets: places,
    rowNames: (key) => fields.string(key),
    headings: (key) => fields.strings(key, 3),
    rowsByNumber: (key) => fields.boolean(key),
    percentages: places,
    indexBase: (key) => fields.get<0 | 1>(key, "0 or 1", (value) => value === 0 || value === 1),
    delimiter: (key) => fields.string(key),
    decimal: (key) => fields.choice<Decimal>(key, [".", ","]),
    options: (key) => fields.get(key, "options of readTable", areOptions),
  };
  const present = Object.entries(decoders).filter(([key]) => fields.has(key));
  return { width, ...Object.fromEntries(present.map(([key, decode]) => [key, decode(key)])) };
}
