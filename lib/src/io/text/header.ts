import { isNumber, isWord, parseNumber, quote } from "../../tables/cells.js";
import { FileError } from "../file-error.js";
import type { Sample } from "./dialect.js";
import { filledWidth, NO_DELIMITER, type TextRecord, WHITESPACE } from "./records.js";

export interface Heading {
  /** The header's cells, where there is one. An empty first name stands above the names of the rows. */
  readonly names?: string[];
  /** The first record after any titles. */
  readonly first: TextRecord;
  readonly firstIsHeader?: boolean;
}

const FIX = "set the option header to true or false";
const looksMistyped = (cell: string): boolean =>
  /^[-+−$€£<>~(]?\.?\d|(^[^,.]?|\s\d+)[.,]\d+$|^#[A-Z]|^[-+]?O\d*$/.test(cell.normalize("NFKC"));
const isAllNames = ({ cells }: TextRecord): boolean => cells.some(isWord) && !cells.some(isNumber);
const countsUp = (cells: string[]): boolean =>
  cells.every((cell, k) => /^\d+$/.test(cell) && Number(cell) === Number(cells[0]) + k);

/** Whether `row` is a title or note above the table. A row of data with a slip in it must never pass for one. */
function isTitle(sample: Sample, row: TextRecord, below: TextRecord[]): boolean {
  const { width, delimiter } = sample;
  const { cells } = row;
  if (below.length === 0 || !cells.some(isWord)) return false;
  const fits = (each: TextRecord) => each.cells.length >= width - 1 && filledWidth(each.cells) <= width;
  const data = below.findIndex(
    (each) => sample.body.includes(each) && 2 * each.cells.filter(isNumber).length >= Math.min(width, 4),
  );
  const header = below
    .slice(0, Math.max(data, 0))
    .findLast((each) => each.cells.every((cell) => cell === "" || isWord(cell)) && fits(each));
  const filled = filledWidth(cells);
  if (header && !header.cells.some(looksMistyped)) {
    if (filled < filledWidth(header.cells) || filled > width || header.line > row.line + 1) return true;
    // Two full rows of words may be names and units, unless the first reads as a sentence.
    return (
      (delimiter === WHITESPACE && cells.some(isNumber)) ||
      (delimiter === NO_DELIMITER && cells[0].includes(" "))
    );
  }
  if (looksMistyped(cells[0])) return false;
  // A spreadsheet pads a title to the table's width.
  if (cells.length === width)
    return filled === 1 && isNumber(below[0].cells[0]) && filledWidth(below[0].cells) > 1;
  if (delimiter === WHITESPACE) return cells.filter(isWord).length > cells.length / 2;
  return filled === 1 && width > 1;
}

/** R leaves out the header's cell above the names of the rows, which it quotes or counts from 1. */
function lacksCorner({ text, width }: Sample, row: TextRecord, below: TextRecord[]): boolean {
  if (row.cells.length !== width - 1 || !isAllNames(row) || below.length === 0 || isAllNames(below[0]))
    return false;
  if (below.some(({ cells }) => cells[width - 1] === ""))
    return below[0].cells[0] === "1" && text[below[0].start] === '"';
  const corner = below.map(({ cells }) => cells[0]);
  return (
    (text[row.start] === '"' && text[below[0].start] === '"') ||
    (width > 2 && corner[0] === "1" && corner.length > 2 && countsUp(corner))
  );
}

function isHeader(
  path: string,
  { cells, line }: TextRecord,
  below: TextRecord[],
  warnings: string[],
): boolean {
  const column = (j: number) => below.map((row) => row.cells[j] ?? "");
  const all = cells.map((_, j) => j);
  if (!cells.some(isWord) && !countsUp(cells.slice(1, 3))) return false;
  const numeric = all.filter((j) => column(j).filter(isNumber).length >= column(j).filter(isWord).length);
  const words = numeric.filter((j) => isWord(cells[j]));
  const numbers = numeric.filter((j) => isNumber(cells[j]));
  const doubt = (j: number, cause: string) =>
    new FileError(path, `row ${line}, column ${j + 1}: ${quote(cells[j])} ${cause}; ${FIX}`);
  const mistyped = "is not a number, but its row looks like data; correct it, or if the row is a header";

  if (numeric.length === 0) {
    const named = cells.some(isWord) && all.every((j) => !column(j).includes(cells[j]));
    if (named) warnings.push(`row ${line} was taken for a header; if it is not, ${FIX}`);
    return named;
  }
  if (numbers.length === 0) {
    if (words.length === 1 && looksMistyped(cells[words[0]])) throw doubt(words[0], mistyped);
    return words.length > 0;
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
    throw doubt(numbers[0], "starts a row that counts up, which may be a header or data");
  }
  if (counted && start === 0 && (sure || fractional)) {
    warnings.push(`row ${line} counts up from 0 and was read as data; if it is a header, ${FIX}`);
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

/** Skips titles, and tells a header from a first row of data. */
export function findHeading(sample: Sample, header: boolean | undefined, warnings: string[]): Heading {
  const rows = sample.top.filter(({ remark }) => !remark);
  if (rows.length === 0) throw new FileError(sample.path, "holds no data");
  let k = 0;
  for (; ; k++) {
    const below = rows.slice(k + 1);
    if (header !== false && lacksCorner(sample, rows[k], below))
      return { names: ["", ...rows[k].cells], first: rows[k], firstIsHeader: true };
    if (!isTitle(sample, rows[k], below)) break;
    const title = rows[k].cells.filter((cell) => cell !== "").join(" ");
    warnings.push(`row ${rows[k].line} was skipped as a title: ${quote(title)}`);
  }
  const first = rows[k];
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
  return (header ?? isHeader(sample.path, first, rows.slice(k + 1), warnings))
    ? { names: first.cells, first, firstIsHeader: true }
    : { first };
}
