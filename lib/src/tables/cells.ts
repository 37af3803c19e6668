/** What the text of one cell means. */
import { amountOf } from "./amounts.js";

export type Decimal = "." | ",";

const MISSING = /^(|na|n\/a|n\.a\.|[-+]?nan|null|#n\/a|#na|<na>|\?|\\n)$/i;
/** Missing among numbers, but possibly the name of a class among labels. */
const MISSING_NUMBER = /^(none|nil|missing|\.|--?|–|—|#nv)$/i;
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/;
const SPELLINGS = {
  ".": /^[-+]?((\d+|[1-9]\d{0,2}([,'’\u00a0\u202f ]\d{3})+)(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i,
  ",": /^[-+]?(\d+|[1-9]\d{0,2}([.'’\u00a0\u202f ]\d{3})+)(,\d+)?([ed][-+]?\d+)?$/i,
};
/** Longer than any double written out in full. */
const LONGEST_NUMBER = 1100;

/** A number such as 1,234 or 1.234, whose mark may be decimal or may group thousands. */
export const TWO_READINGS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

export const isMissingLabel = (cell: string): boolean => MISSING.test(cell);
export const isMissing = (cell: string): boolean => MISSING.test(cell) || MISSING_NUMBER.test(cell);

/** The finite number that a trimmed cell spells, or NaN. `Number` alone would take "", "0x10" and "Infinity". */
export function parseNumber(cell: string, decimal: Decimal = "."): number {
  let plain = cell;
  if (decimal === "," || !PLAIN.test(cell)) {
    if (cell.length > LONGEST_NUMBER) return Number.NaN;
    const signed = cell.replace(/[−＋-．０-９]/g, (wide) => (wide === "−" ? "-" : wide.normalize("NFKC")));
    if (!SPELLINGS[decimal].test(signed)) return Number.NaN;
    const ungrouped = signed.replace(decimal === "." ? /[,'’\s]/g : /[.'’\s]/g, "");
    plain = ungrouped.replace(",", ".").replace(/d/i, "e");
  }
  const value = Number(plain);
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The same for a cell that may also be a sum of money, or a percentage, which is a share of 1. */
export function parseAmount(cell: string, decimal: Decimal = "."): number {
  const plain = parseNumber(cell, decimal);
  const amount = Number.isNaN(plain) ? amountOf(cell) : undefined;
  if (!amount) return plain;
  const size = parseNumber(amount.digits, decimal) * (amount.negative ? -1 : 1);
  return amount.unit === "%" ? Number((size / 100).toPrecision(15)) : size;
}

/** Whether a number would lose part of how this one is written: a leading zero, or some of its digits. */
export const isCode = (cell: string): boolean =>
  (cell[0] === "0" && /^0\d/.test(cell)) ||
  (cell.length > 15 && /^-?\d+$/.test(cell) && !Number.isSafeInteger(Number(cell)));

/** 1 for true, 0 for false, and otherwise NaN. */
export function parseTruth(cell: string): number {
  return /^true$/i.test(cell) ? 1 : /^false$/i.test(cell) ? 0 : Number.NaN;
}

export const isNumberWith = (cell: string, decimal: Decimal): boolean =>
  !Number.isNaN(parseNumber(cell, decimal));
export const isNumber = (cell: string): boolean =>
  /[\d０-９]/.test(cell) && (!Number.isNaN(parseAmount(cell, ".")) || !Number.isNaN(parseAmount(cell, ",")));
export const isWord = (cell: string): boolean =>
  !isNumber(cell) && !isMissing(cell) && !/^([-+]?inf(inity)?|true|false)$/i.test(cell);

const FORMULA = /^['\s]*[=+\-@＝＋－＠]|^'*[\t\r]/;

/** A leading apostrophe makes a spreadsheet show text rather than run it. Numbers and signs alone are no formula. */
export const guardFormula = (text: string): string =>
  FORMULA.test(text) && !isNumber(text) && !/^[-+]+$/.test(text) ? `'${text}` : text;
export const unguardFormula = (cell: string): string =>
  cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell;

/** A cell as a message shows it. */
export const quote = (cell: string): string =>
  JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}…` : cell);

/** A name without its letter case and spacing. */
export const fold = (name: string): string =>
  name.normalize("NFKC").trim().replace(/\s+/g, " ").toUpperCase();
