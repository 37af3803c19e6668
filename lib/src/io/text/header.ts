import { amountOf } from "../../tables/amounts.js";
import { isNumber, isWord, parseNumber, quote } from "../../tables/cells.js";
import { areDistinct } from "../../tables/names.js";
import { FileError } from "../file-error.js";
import type { Sample } from "./dialect.js";
import { skippedSettings } from "./long-block.js";
import { axisEvidence } from "./numeric-header.js";
import type { TableOptions } from "./options.js";
import { findPreamble, isAllNames, isRule, isTitle, looksMistyped } from "./preamble.js";
import { type TextRecord, WHITESPACE } from "./records.js";

export interface Heading {
  /** The header's cells, where there is one. An empty first name stands above the names of the rows. */
  readonly names?: string[];
  /** The first record after any titles. */
  readonly first: TextRecord;
  readonly firstIsHeader?: boolean;
  /** The last line of the header, where units follow the names. */
  readonly lastLine?: number;
}

/** More lines than this above a table are told of together. */
const MOST_TITLES = 2;
const FIX = "set the option header to true or false";
const countsUp = (cells: string[]): boolean =>
  cells.every((cell, k) => /^\d+$/.test(cell) && Number(cell) === Number(cells[0]) + k);

/** R leaves out the header's cell above the names of the rows, which all differ. */
function lacksCorner({ text, width }: Sample, row: TextRecord, below: TextRecord[]): boolean {
  if (row.cells.length !== width - 1 || below.length === 0 || isAllNames(below[0])) return false;
  const isQuoted = text[row.start] === '"' && text[below[0].start] === '"';
  if (!isAllNames(row) && !isQuoted) return false;
  // The data may merely end in a spare delimiter.
  if (below.every(({ cells }) => !cells[width - 1]))
    return below[0].cells[0] === "1" && text[below[0].start] === '"';
  const corner = below.map(({ cells }) => cells[0]);
  const areNames = corner.every((cell) => isWord(cell) || /^\d+$/.test(cell)) && areDistinct(corner);
  return (isQuoted && isAllNames(row)) || (areNames && corner.length > 2 && (isQuoted || width > 2));
}

function isHeader(path: string, row: TextRecord, below: TextRecord[], warnings: string[]): boolean {
  const { cells, line } = row;
  const column = (j: number) => below.map((row) => row.cells[j] ?? "");
  const all = cells.map((_, j) => j);
  const numeric = all.filter((j) => column(j).filter(isNumber).length >= column(j).filter(isWord).length);
  // "5%" above plain numbers names a quantile.
  const isName = (j: number): boolean =>
    isWord(cells[j]) || (amountOf(cells[j])?.unit === "%" && below.length > 0 && !column(j).some(amountOf));
  const words = numeric.filter(isName);
  const numbers = numeric.filter((j) => isNumber(cells[j]) && !isName(j));
  const doubt = (j: number, cause: string) =>
    new FileError(path, `row ${line}, column ${j + 1}: ${quote(cells[j])} ${cause} ${FIX}`);
  const mistyped =
    "is not a number, but its row looks like data; correct it, or to say whether the row is a header,";

  if (numeric.length === 0) {
    const named = cells.some(isWord) && all.every((j) => !column(j).includes(cells[j]));
    if (named)
      warnings.push(`row ${line} was taken for a header; if it is not, set the option header to false`);
    return named;
  }
  if (numbers.length === 0) {
    if (words.length === 1 && looksMistyped(cells[words[0]])) throw doubt(words[0], mistyped);
    return words.length > 0;
  }
  const corner = column(0);
  const hasCorner = cells[0] === "" && below.length > 1 && areDistinct(corner);
  const isLabelled =
    cells.some(isWord) || (hasCorner && corner.every((cell) => isWord(cell) || /^\d+$/.test(cell)));
  const axis = words.some((j) => looksMistyped(cells[j]))
    ? undefined
    : axisEvidence(
        row,
        below,
        numbers,
        words.length > 0 ? "over numbers" : isLabelled ? "over names" : undefined,
      );
  const isPandas = isLabelled && cells[numbers[0]] === "0" && countsUp(numbers.map((j) => cells[j]));
  if (axis === "sure" || (hasCorner && (isPandas || corner.every(isWord)))) {
    // pandas' 0, 1, 2, … beside a name or an index leave no doubt.
    if (!isPandas)
      warnings.push(
        `row ${line} was taken for a header, though it holds numbers; if it is data, set the option header to false`,
      );
    return true;
  }
  // pandas names columns 0, 1, 2, …, and people name them by year.
  const counted = numbers.length > 1 && countsUp(numbers.map((j) => cells[j]));
  const start = Number(cells[numbers[0]]);
  const fractional =
    counted &&
    numbers.every((j) => column(j).some((cell) => /[.,]\d*[1-9]/.test(cell) || parseNumber(cell) % 1 > 0));
  const sure = counted && numbers.length > 2;
  const indexed = cells[0] === "" && below.length > 1 && column(0)[0] === `${start}` && countsUp(column(0));
  if (counted && start <= 1 && indexed) return true;
  if (words.length > 0) {
    if (fractional && start === 0 && !words.some((j) => looksMistyped(cells[j]))) return true;
    throw doubt(words[0], mistyped);
  }
  const years = counted && start >= 1900 && start <= 2100;
  if (below.length > 1 && (years || (sure && fractional && start === 0))) {
    throw doubt(numbers[0], "starts a row that counts up, which may be a header or data;");
  }
  if (counted && start === 0 && (sure || fractional)) {
    warnings.push(`row ${line} counts up from 0 and was read as data; if it is a header, ${FIX}`);
  } else if (axis) {
    warnings.push(
      `row ${line} has its numbers in order, unlike the others, and was read as data; if it is a header, set the option header to true`,
    );
  }
  return false;
}

/** NumPy writes the header as a comment, and a name may itself start with # or %. */
function namesInRemark({ top, width, delimiter }: Sample, first: TextRecord): string[] | undefined {
  const remark = top[top.indexOf(first) - 1];
  if (!remark?.remark) return undefined;
  const [head, ...rest] = remark.cells;
  const alone = /^[#%]+$/.test(head) && rest.length === width;
  const names = alone ? rest : [head.replace(/^#\s*(?=.)/, ""), ...rest];
  const isComment = delimiter === WHITESPACE && !alone && /^[#%]+$/.test(head);
  return width > 1 && !isComment && names.length === width && names.every(isWord) ? names : undefined;
}

const shown = ({ cells }: TextRecord): string => quote(cells.filter((cell) => cell !== "").join(" "));

/** Skips titles and settings, and tells a header from a first row of data. */
export function findHeading(sample: Sample, { header }: TableOptions, warnings: string[]): Heading {
  const all = sample.top.filter(({ remark, cells }) => !remark && !(isRule(cells) && cells.some(isWord)));
  if (all.length === 0) throw new FileError(sample.path, "holds no data");
  const isCornerless = (k: number): boolean =>
    header !== false && lacksCorner(sample, all[k], all.slice(k + 1));
  let titles = 0;
  while (!isCornerless(titles) && isTitle(sample, all, titles)) titles++;
  const rows = all.slice(titles);
  const preamble = header === false || isCornerless(titles) ? undefined : findPreamble(sample, rows);
  const first = rows[preamble?.start ?? 0];
  const skipped = all.slice(0, all.indexOf(first));
  if (skipped.length > Math.min(titles, MOST_TITLES))
    warnings.push(skippedSettings(skipped[0].line, skipped[skipped.length - 1].line));
  else for (const row of skipped) warnings.push(`row ${row.line} was skipped as a title: ${shown(row)}`);
  if (isCornerless(titles)) return { names: ["", ...first.cells], first, firstIsHeader: true };
  if (preamble) {
    const { start, data } = preamble;
    for (const row of rows.slice(start + 1, data))
      warnings.push(`row ${row.line} was skipped as the columns' units or descriptions: ${shown(row)}`);
    if (start < data)
      return { names: first.cells, first, firstIsHeader: true, lastLine: rows[data - 1].line };
  }
  const remark = sample.top[sample.top.indexOf(first) - 1];
  if (
    remark?.remark &&
    sample.width > 1 &&
    remark.cells.length === sample.width &&
    isNumber(remark.cells[sample.width - 1])
  ) {
    warnings.push(`row ${remark.line} was skipped as a comment; if it is data, put its first cell in quotes`);
  }
  if (header === false) return { first };
  const names = first.cells.some(isNumber) ? namesInRemark(sample, first) : undefined;
  if (names) return { names, first };
  return (header ?? isHeader(sample.path, first, rows.slice(rows.indexOf(first) + 1), warnings))
    ? { names: first.cells, first, firstIsHeader: true }
    : { first };
}
