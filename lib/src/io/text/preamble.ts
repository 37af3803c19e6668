/** What stands above a table's data and is not its header: titles, an instrument's settings, and units. */
import { isNumber, isWord } from "../../tables/cells.js";
import type { Sample } from "./dialect.js";
import { filledWidth, NO_DELIMITER, type TextRecord, WHITESPACE } from "./records.js";

const SYMBOL =
  "(?:[pnuµμmckMG]?(?:m|s|g|A|V|W|J|N|Pa|Hz|Ω|ohm|l|L|mol|bar|Wh|T|F|S)|K|C|h|min|rad|deg|rpm|psi|ft|in|lb)(?:\\^?-?[23²³])?";
const UNIT = new RegExp(`^(?:[[(].*[\\])]|[%‰°º].{0,3}|(?:1|${SYMBOL})[/·*].{1,8}|${SYMBOL})$`);
const UNIT_WORD =
  /^((milli|micro|kilo)?(volt|second|sec|amp|ampere|watt|meter|metre|gram)s?|hertz|celsius|kelvin|deg ?[cfk]|degrees?|percent|counts?|sequence|ppm|ppb|db[mv]?|a\.?u\.?|units?|ts|rn|smp|avg|tot)$/i;
/** Names, units, and two rows more of descriptions. */
const MOST_HEADER_ROWS = 4;

export const looksMistyped = (cell: string): boolean =>
  /^[-+−$€£<>~(]?\.?\d|(^[^,.]?|\s\d+)[.,]\d+$|^#[A-Z]|^[-+]?O\d*$/.test(cell.normalize("NFKC"));
export const isAllNames = ({ cells }: TextRecord): boolean => cells.some(isWord) && !cells.some(isNumber);
const isUnit = (cell: string): boolean => UNIT.test(cell) || UNIT_WORD.test(cell);

/** Judged by the lower half of the sample, which is clear of whatever stands above the data. */
export function isNumericColumn({ body }: Sample, column: number): boolean {
  const cells = body.slice(body.length >> 1).map((row) => row.cells[column] ?? "");
  return cells.filter(isNumber).length > cells.filter(isWord).length;
}

function holdsUnits({ cells }: TextRecord, above: TextRecord | undefined): boolean {
  const words = cells.filter(isWord);
  if (!above || !isAllNames(above) || above.cells.filter(isWord).length < words.length) return false;
  return 2 * words.filter(isUnit).length > words.length || 2 * new Set(words).size <= words.length;
}

/** Whether `rows[k]` is a title or note above the table. A row of data with a slip in it must never pass for one. */
export function isTitle(sample: Sample, rows: readonly TextRecord[], k: number): boolean {
  const { width, delimiter } = sample;
  const [row, below] = [rows[k], rows.slice(k + 1)];
  const { cells } = row;
  if (below.length === 0 || !cells.some(isWord)) return false;
  const fits = (each: TextRecord) => each.cells.length >= width - 1 && filledWidth(each.cells) <= width;
  const data = below.findIndex(
    (each) => sample.body.includes(each) && 2 * each.cells.filter(isNumber).length >= Math.min(width, 4),
  );
  const heading = below.slice(0, Math.max(data, 0));
  const header = heading.findLast(
    (each, at) =>
      each.cells.every((cell) => cell === "" || isWord(cell)) &&
      fits(each) &&
      !holdsUnits(each, rows[k + at]),
  );
  const filled = filledWidth(cells);
  if (header && !header.cells.some(looksMistyped)) {
    const isStacked =
      width > 2 &&
      heading.every((each, at) => each.line === row.line + at + 1 && filledWidth(each.cells) === filled);
    if (filled < filledWidth(header.cells) || filled > width || (header.line > row.line + 1 && !isStacked))
      return true;
    // Two full rows of words may be names and units, unless the first reads as a sentence.
    return (
      (delimiter === WHITESPACE && cells.some(isNumber)) ||
      (delimiter === NO_DELIMITER && cells[0].includes(" "))
    );
  }
  if (looksMistyped(cells[0]) || holdsUnits(below[0], row)) return false;
  // A spreadsheet pads a title to the table's width.
  if (cells.length === width)
    return filled === 1 && isNumber(below[0].cells[0]) && filledWidth(below[0].cells) > 1;
  if (delimiter === WHITESPACE) return cells.filter(isWord).length > cells.length / 2;
  return filled === 1 && width > 1;
}

/** Places in the list of rows. */
export interface Preamble {
  /** The header, or else the first row of data. Above it are settings. */
  readonly start: number;
  /** The first row of data. Between the header and it are units or descriptions. */
  readonly data: number;
}

/** Finds where the data start, if more than a header stands above them. */
export function findPreamble(sample: Sample, rows: readonly TextRecord[]): Preamble | undefined {
  const { width, body } = sample;
  const numeric = body[0].cells.flatMap((_, j) => (isNumericColumn(sample, j) ? [j] : []));
  if (numeric.length === 0) return undefined;
  const above = ({ cells }: TextRecord): string[] => numeric.map((j) => cells[j] ?? "");
  const isData = (row: TextRecord): boolean =>
    row.cells.length >= width - 1 &&
    filledWidth(row.cells) <= width &&
    above(row).some(isNumber) &&
    !above(row).some(isWord);
  const isWordy = (row: TextRecord): boolean =>
    row.cells.length >= width - 1 &&
    above(row).some(isWord) &&
    above(row).every((cell) => cell === "1" || isUnit(cell) || !(isNumber(cell) || looksMistyped(cell)));
  const isFull = (row: TextRecord): boolean => isWordy(row) && above(row).every((cell) => cell !== "");

  // A setting may look like data, but two in a row seldom do.
  let data = rows.findIndex((row, k) => isData(row) && (k + 1 === rows.length || isData(rows[k + 1])));
  // Where rows start with a name, any setting looks like data, and only a blank line or a new header ends them.
  const late = rows.findIndex(
    (row, k) =>
      k > data &&
      k < rows.length / 2 &&
      isFull(row) &&
      isAllNames(row) &&
      row.line > rows[k - 1].line + 1 &&
      isData(rows[k + 1]),
  );
  if (
    late > 0 &&
    !numeric.includes(0) &&
    rows[late].cells.join() !== rows[0].cells.join() &&
    !isFull(rows[0])
  )
    data = late + 1;
  if (data < 1) return undefined;

  if (!isWordy(rows[data - 1])) {
    const isSetting = ({ cells }: TextRecord): boolean =>
      filledWidth(cells) !== filledWidth(rows[data].cells) && isWord(cells[0]) && !looksMistyped(cells[0]);
    return numeric.includes(0) && rows.slice(0, data).every(isSetting) && !isWordy(rows[0])
      ? { start: data, data }
      : undefined;
  }
  let top = data - 1;
  while (top > 0 && isWordy(rows[top - 1]) && rows[top - 1].line + 1 === rows[top].line) top--;
  let start = data - 1;
  while (start > top && (!isFull(rows[start]) || holdsUnits(rows[start], rows[start - 1]))) start--;
  // Under the first line of a table, full rows of words describe its columns. One word alone may be a slip.
  if (
    top === 0 &&
    start > 0 &&
    data <= MOST_HEADER_ROWS &&
    isFull(rows[0]) &&
    !/[:=]$/.test(rows[0].cells[0])
  ) {
    if (numeric.length === 1 || rows[start].cells.filter(isWord).length < 2) return undefined;
    if (filledWidth(rows[0].cells) === filledWidth(rows[start].cells)) {
      // Two columns of words may just as well be settings, so there the reader must say.
      if (filledWidth(rows[0].cells) === 2) return undefined;
      start = 0;
    }
  }
  const describes = (row: TextRecord): boolean =>
    (numeric.length > 1 && isFull(row)) ||
    2 * above(row).filter(isUnit).length >= above(row).filter(isWord).length;
  const isSlip = !rows.slice(start + 1, data).every(describes);
  const hasData =
    isFull(rows[0]) && start > 0 && rows.slice(1, start).some(isData) && filledWidth(rows[0].cells) >= width;
  return isSlip || hasData || (start === 0 && data === 1) ? undefined : { start, data };
}
