import { isUtf8 } from "node:buffer";
import type { ParquetParsers, SchemaElement } from "hyparquet";
import { parseFloat16 } from "hyparquet/src/convert.js";
import type { Cell } from "../grid.js";
import { asBuffer, viewOf } from "./bytes.js";
import { clockText, dateText, timestampText } from "./iso-time.js";
import type { CodedCells } from "./parquet.js";
import { countReader } from "./parquet-pandas.js";

const DIGITS: Record<string, number> = { MILLIS: 3, MICROS: 6, NANOS: 9 };
/** Past this many distinct values, a column has few repeats to save. */
const REMEMBERED = 2 ** 16;

export const NESTED_PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (ticks) => timestampText(ticks, 3),
  timestampFromMicroseconds: (ticks) => timestampText(ticks, 6),
  timestampFromNanoseconds: (ticks) => timestampText(ticks, 9),
  dateFromDays: dateText,
};

function integerCell(value: bigint): Cell {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : String(value);
}

/** Older writers do not mark text as such. Other bytes come in hexadecimal. */
function bytesCell(bytes: Uint8Array, isText = false): string {
  return isUtf8(bytes) && (isText || !bytes.includes(0))
    ? asBuffer(bytes).toString()
    : `0x${asBuffer(bytes).toString("hex")}`;
}

function decimalCell(stored: number | bigint | Uint8Array, scale: number): Cell {
  const units =
    stored instanceof Uint8Array
      ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${asBuffer(stored).toString("hex")}`))
      : BigInt(stored);
  // Parsing rounds once, where a division would round twice.
  const value = Number(`${units}e${-scale}`);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const one = 10n ** BigInt(scale);
  return units % one ? value : String(units / one);
}

function intervalCell(bytes: Uint8Array): string {
  const [months, days, ms] = [0, 4, 8].map((at) => viewOf(bytes).getUint32(at, true));
  return `P${months}M${days}DT${ms / 1000}S`;
}

const uuidCell = (bytes: Uint8Array): string =>
  asBuffer(bytes)
    .toString("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");

/** Such as "TIMESTAMP", from the newer annotation or else the older. */
function meaningOf({ logical_type, converted_type, type }: SchemaElement): string {
  if (type === "INT96") return "INT96";
  if (logical_type?.type === "INTEGER") return logical_type.isSigned ? "INT" : "UINT";
  // Writers mark an interval, which has no newer annotation, as being of unknown type.
  if (converted_type === "INTERVAL") return converted_type;
  return logical_type?.type ?? converted_type?.split("_")[0] ?? "";
}

export function isPlainNumber(element: SchemaElement): boolean {
  const meaning = meaningOf(element);
  if (meaning) return ["INT", "UINT", "DECIMAL", "FLOAT16", "NULL"].includes(meaning);
  return ["INT32", "INT64", "FLOAT", "DOUBLE"].includes(element.type ?? "");
}

function storedCell(value: unknown): Cell {
  if (typeof value === "bigint") return integerCell(value);
  return value instanceof Uint8Array ? bytesCell(value) : (value as Cell);
}

function converterOf(element: SchemaElement): (stored: never) => Cell {
  const { logical_type: logical, converted_type, type } = element;
  const timed = logical?.type === "TIME" || logical?.type === "TIMESTAMP" ? logical : undefined;
  const digits = DIGITS[timed?.unit ?? converted_type?.split("_")[1] ?? ""];
  const scale = logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0);
  switch (meaningOf(element)) {
    case "UINT":
      return type === "INT64" ? (n: bigint) => integerCell(BigInt.asUintN(64, n)) : (n: number) => n >>> 0;
    case "DECIMAL":
      return (stored: number | bigint | Uint8Array) => decimalCell(stored, scale);
    case "FLOAT16":
      return (bytes: Uint8Array) => parseFloat16(bytes) ?? null;
    case "DATE":
      return dateText;
    case "TIME":
      return (ticks: number | bigint) => clockText(BigInt(ticks), digits);
    case "TIMESTAMP":
      return (ticks: bigint) => timestampText(ticks, digits) + (timed?.isAdjustedToUTC ? "Z" : "");
    case "STRING":
    case "UTF8":
      return (bytes: Uint8Array) => bytesCell(bytes, true);
    case "UUID":
      return uuidCell;
    case "INTERVAL":
      return intervalCell;
    default:
      return storedCell;
  }
}

/** Turns the stored values of a flat column, other than nulls, into cells. */
export function cellReader(element: SchemaElement, numpyType?: string): (stored: unknown) => Cell {
  const isCount = element.type === "INT64" && ["", "INT"].includes(meaningOf(element));
  const convert = (isCount && countReader(numpyType)) || converterOf(element);
  // The rows of a dictionary's entry share its bytes, and so can share its text.
  const known = new Map<unknown, Cell>();
  return (stored) => {
    if (stored === undefined) throw new Error("a value is missing from its page or dictionary");
    if (typeof stored !== "object") return convert(stored as never);
    const cell = known.get(stored) ?? convert(stored as never);
    if (known.size < REMEMBERED) known.set(stored, cell);
    return cell;
  };
}

/** A list, map or struct as JSON. What JSON has no number for is a string in it. */
export function jsonCell(nested: unknown): Cell {
  if (nested === undefined) return null;
  return JSON.stringify(nested, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return String(value);
    if (ArrayBuffer.isView(value) && !(value instanceof Uint8Array)) return Array.from(value as Float64Array);
    return storedCell(value) ?? null;
  });
}

/** Gathers a column, as doubles for as long as it holds only numbers and gaps. */
export class CellCollector {
  private numbers?: Float64Array;
  private coded?: CodedCells;
  private readonly codeOf = new Map<Cell, number>();
  private count = 0;

  constructor(private readonly rows: number) {
    this.numbers = new Float64Array(rows);
  }

  add(cell: Cell): void {
    if (this.numbers && (cell === null || typeof cell === "number")) {
      this.numbers[this.count++] = cell ?? Number.NaN;
      return;
    }
    const { values, codes } = this.coded ?? this.startCoding();
    let code = this.codeOf.get(cell);
    if (code === undefined) {
      code = values.push(cell) - 1;
      if (code < REMEMBERED) this.codeOf.set(cell, code);
    }
    codes[this.count++] = code;
  }

  private startCoding(): CodedCells {
    const earlier = this.numbers?.subarray(0, this.count) ?? [];
    const coded = { values: [], codes: new Uint32Array(this.rows) };
    [this.coded, this.numbers, this.count] = [coded, undefined, 0];
    for (const number of earlier) this.add(Number.isNaN(number) ? null : number);
    return coded;
  }

  finish(element: SchemaElement): Float64Array | CodedCells {
    if (!this.coded) return this.numbers ?? new Float64Array();
    const { values, codes } = this.coded;
    // pandas keeps plain dates as timestamps, and prints them without a time too.
    const midnight = "T00:00:00";
    const areDates =
      ["TIMESTAMP", "INT96"].includes(meaningOf(element)) &&
      values.every((value) => value === null || String(value).endsWith(midnight));
    return {
      codes,
      values: areDates ? values.map((value) => value && String(value).slice(0, -midnight.length)) : values,
    };
  }
}
