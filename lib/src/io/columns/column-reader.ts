import { type Amount, amountOf, fitsUnit, Units } from "../../tables/amounts.js";
import {
  type Decimal,
  isCode,
  isMissing,
  isNumber,
  isNumberWith,
  parseAmount,
  parseNumber,
  parseTruth,
  quote,
  TWO_READINGS,
} from "../../tables/cells.js";
import type { Cell } from "../grid.js";
import { Fault } from "./faults.js";
import { plainNumber } from "./plain-number.js";

/** Sums in these currencies are written with a decimal point. */
const POINT_CURRENCY = /^(US)?[$£¥₹]$/;

export interface Doubt {
  readonly row: number;
  readonly cell: string;
}

function whyNoNumber(cell: string, decimal: Decimal): string {
  if (isNumber(cell)) return `${quote(cell)} is not a number where the decimal mark is "${decimal}"`;
  if (/^(\[.*\]|\{.*\})$/.test(cell)) return `${quote(cell)} is an array or object, not a number`;
  return `${quote(cell)} is not a ${/^[-+]?(inf(inity)?|[\d.]+e\+?\d+)$/i.test(cell) ? "finite " : ""}number`;
}

/** Turns one column's cells into numbers, and keeps what they show of how it is written. */
export class ColumnReader {
  /** The cells that cannot stand in a matrix. True and false can. */
  fault?: Fault;
  /** Whether some cell says more than its number does. */
  hasText = false;
  hasCodes = false;
  /** Whether each cell is a whole number, written as JavaScript would write it. */
  isPlain = true;
  private readonly mark: number;
  /** The cells that are numbers under some mark, less those that are words. */
  balance = 0;
  /** The mark of the first number that can be read in one way only. */
  vote?: Decimal;
  /** By its mark, the first number such as 1.234 or 1,234. */
  readonly doubts: Partial<Record<Decimal, Doubt>> = {};
  readonly units = new Units();

  /** @param unit Where a first pass found several: the one that counts. */
  constructor(
    private readonly decimal: Decimal,
    private readonly unit?: string,
  ) {
    this.mark = decimal.charCodeAt(0);
  }

  /** NaN for a gap or a word. */
  read(cell: Cell | undefined, row: number): number {
    const value = typeof cell === "string" ? plainNumber(cell, this.mark) : Number.NaN;
    if (Number.isNaN(value)) {
      this.isPlain = false;
      return this.readInFull(cell, row);
    }
    if (!this.vote && (cell as string).includes(this.decimal)) {
      this.isPlain = false;
      this.hearMark(cell as string, row);
    }
    return this.inUnit(value, "", cell as string, row);
  }

  private readInFull(cell: Cell | undefined, row: number): number {
    if (cell === null || cell === undefined || Number.isNaN(cell)) return Number.NaN;
    if (typeof cell === "number" && Number.isFinite(cell)) return this.inUnit(cell, "", cell, row);
    const text = String(cell);
    const value = parseNumber(text, this.decimal);
    if (Number.isNaN(value)) return isMissing(text) ? value : this.readOther(text, row);
    if (isCode(text)) this.hasText = this.hasCodes = true;
    if (!this.vote) this.hearMark(text, row);
    return this.inUnit(value, "", text, row);
  }

  private readOther(cell: string, row: number): number {
    this.hasText = true;
    const truth = parseTruth(cell);
    if (!Number.isNaN(truth)) return truth;
    const isNumeric = isNumber(cell);
    if (isNumeric) {
      const amount = amountOf(cell);
      this.hasCodes ||= isCode(cell);
      if (!this.vote) this.hearMark(cell, row, amount);
      const value = parseAmount(cell, this.decimal);
      if (!Number.isNaN(value)) return this.inUnit(value, amount?.unit ?? "", cell, row);
    }
    this.balance += isNumeric ? 1 : -1;
    this.fault ??= new Fault(whyNoNumber(cell, this.decimal));
    this.fault.add(row);
    return Number.NaN;
  }

  private inUnit(value: number, unit: string, cell: string | number, row: number): number {
    this.balance++;
    if (value !== 0) this.units.add(unit);
    if (this.unit === undefined || fitsUnit(unit, value, this.unit)) return value;
    const others = this.unit === "" ? "have no unit" : `are in ${this.unit}`;
    this.fault ??= new Fault(
      `${quote(String(cell))} is not a number like most in its column, which ${others}`,
    );
    this.fault.add(row);
    return Number.NaN;
  }

  private hearMark(cell: string, row: number, amount?: Amount): void {
    const digits = amount?.digits ?? cell;
    const mark = digits.includes(",") ? "," : digits.includes(".") ? "." : undefined;
    if (!mark) return;
    if (!TWO_READINGS.test(digits)) this.vote = isNumberWith(digits, ".") ? "." : ",";
    else if (amount && POINT_CURRENCY.test(amount.unit)) this.vote = ".";
    else this.doubts[mark] ??= { row, cell };
  }
}
