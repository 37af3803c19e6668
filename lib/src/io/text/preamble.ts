/** What stands above a table's data and is not its header: titles, an instrument's settings, and units. */
import { isNumber, isWord } from "../../tables/cells.js";
import type { Sample } from "./dialect.js";
import { filledWidth, NO_DELIMITER, type TextRecord, WHITESPACE } from "./records.js";

const SYMBOL =
  "(?:[pnuµμmckMG]?(?:m|s|g|A|V|W|J|N|Pa|Hz|Ω|ohm|l|L|mol|bar|Wh|T|F|S)|K|C|h|min|rad|deg|rpm|psi|ft|in|lb)(?:\\^?-?[23²³])?";
const UNIT = new RegExp(`^(?:[[(].*[\\])]|[%‰°º$€£¥].{0,3}|(?:1|${SYMBOL})[/·*].{1,8}|${SYMBOL})$`);
const UNIT_WORD =
  /^((milli|micro|kilo)?(volt|second|sec|amp|ampere|watt|meter|metre|gram)s?|hertz|celsius|kelvin|deg ?[cfk]|degrees?|percent|years?|days?|hours?|minutes?|mmhg|kcal|usd|eur|counts?|sequence|ppm|ppb|db[mv]?|a\.?u\.?|units?|ts|rn|smp|avg|tot)$/i;
/** What stands in a row of data for a value that is not known. */
const NO_VALUE = /^(unknown|n\.?d\.?|err(or)?|tbd|pending|invalid|overflow|failed)$/i;
/** Names, units, and two rows more of descriptions. */
const MOST_HEADER_ROWS = 4;

export const looksMistyped = (cell: string): boolean =>
  /^[-+−$€£<>~(]?\.?\d|(^[^,.]?|\s\d+)[.,]\d+$|^#[A-Z]|^[-+]?O\d*$/.test(cell.normalize("NFKC"));
export const isAllNames = ({ cells }: TextRecord): boolean => cells.some(isWord) && !cells.some(isNumber);
export const isRule = (cells: readonly string[]): boolean =>
  cells.length > 1 &&
  filledWidth(cells) > 0 &&
  cells.every((cell, j) => /^:?[-=]+:?$/.test(cell) || (cell === "" && j % (cells.length - 1) === 0));
const isUnit = (cell: string): boolean => UNIT.test(cell) || UNIT_WORD.test(cell);

/** Judged by the lower half of the sample, which is clear of whatever stands above the data. */
export function isNumericColumn({ body }: Sample, column: number): boolean {
  const cells = body.slice(body.length >> 1).map((row) => row.cells[column] ?? "");
  return cells.filter(isNumber).length > cells.filter(isWord).length;
}

/** Whether a row is as wide as the data, but for a spare delimiter. */
const fits = ({ width }: Sample, { cells }: TextRecord): boolean =>
  cells.length >= width - 1 && filledWidth(cells) <= width;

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
  const data = below.findIndex(
    (each) => sample.body.includes(each) && 2 * each.cells.filter(isNumber).length >= Math.min(width, 4),
  );
  const heading = below.slice(0, Math.max(data, 0));
  const header = heading.findLast(
    (each, at) =>
      each.cells.every((cell) => cell === "" || isWord(cell)) &&
      fits(sample, each) &&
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

/** Judges rows by what they hold in the columns where the data have numbers. */
class RowKinds {
  readonly numeric: number[];

  constructor(private readonly sample: Sample) {
    this.numeric = sample.body[0].cells.flatMap((_, j) => (isNumericColumn(sample, j) ? [j] : []));
  }

  private cellsOf({ cells }: TextRecord): string[] {
    return this.numeric.map((j) => cells[j] ?? "");
  }

  isData(row: TextRecord): boolean {
    return fits(this.sample, row) && this.cellsOf(row).some(isNumber) && !this.cellsOf(row).some(isWord);
  }

  /** Data with a slip in it, or with nothing but gaps. */
  isFlawed(row: TextRecord): boolean {
    const words = this.cellsOf(row).filter(isWord).length;
    return (
      fits(this.sample, row) &&
      !this.isWordy(row) &&
      (words === 0 || words < this.cellsOf(row).filter(isNumber).length)
    );
  }

  isWordy(row: TextRecord): boolean {
    const isName = (cell: string): boolean =>
      cell === "1" || isUnit(cell) || !(isNumber(cell) || looksMistyped(cell) || NO_VALUE.test(cell));
    return (
      row.cells.length >= this.sample.width - 1 &&
      this.cellsOf(row).some(isWord) &&
      this.cellsOf(row).every(isName)
    );
  }

  isFull(row: TextRecord): boolean {
    return this.isWordy(row) && !this.cellsOf(row).includes("");
  }

  /** One word alone may be a slip, unless it is a unit, or the row lacks the names that the data have. */
  describesColumns(row: TextRecord): boolean {
    const words = this.cellsOf(row).filter(isWord);
    const hasText = this.sample.body
      .at(-1)
      ?.cells.some((cell, j) => cell !== "" && !this.numeric.includes(j));
    const isNameless = hasText && row.cells.every((cell, j) => !isWord(cell) || this.numeric.includes(j));
    return (
      isNameless ||
      (this.numeric.length > 1 && this.isFull(row)) ||
      2 * words.filter(isUnit).length >= words.length
    );
  }
}

/** The place of the first row of data, or −1. */
function findData(kinds: RowKinds, rows: readonly TextRecord[]): number {
  // A setting may look like data, but two in a row seldom do.
  let data = rows.findIndex(
    (row, k) => kinds.isData(row) && (k + 1 === rows.length || kinds.isData(rows[k + 1])),
  );
  if (data < 0) return data;
  // Where rows start with a name, any setting looks like data, and only a blank line and a header end them.
  const isLateHeader = (row: TextRecord, k: number): boolean =>
    k > data &&
    k + 1 < rows.length &&
    k < rows.length / 2 &&
    row.line > rows[k - 1].line + 1 &&
    kinds.isFull(row) &&
    isAllNames(row);
  const late = kinds.numeric.includes(0) || kinds.isFull(rows[0]) ? -1 : rows.findIndex(isLateHeader);
  if (late > 0) return late + 1;
  while (data > 0 && kinds.isFlawed(rows[data - 1])) data--;
  return data;
}

/** Finds where the data start, if more than a header stands above them. */
export function findPreamble(sample: Sample, rows: readonly TextRecord[]): Preamble | undefined {
  const kinds = new RowKinds(sample);
  const data = findData(kinds, rows);
  if (data < 1) return undefined;
  const [first] = rows;
  if (!kinds.isWordy(rows[data - 1])) {
    const isSetting = ({ cells }: TextRecord): boolean =>
      filledWidth(cells) !== filledWidth(rows[data].cells) && isWord(cells[0]) && !looksMistyped(cells[0]);
    const areSettings =
      kinds.numeric.includes(0) && rows.slice(0, data).every(isSetting) && !kinds.isWordy(first);
    return areSettings ? { start: data, data } : undefined;
  }
  let top = data - 1;
  while (top > 0 && kinds.isWordy(rows[top - 1]) && rows[top - 1].line + 1 === rows[top].line) top--;
  let start = data - 1;
  while (start > top && (!kinds.isFull(rows[start]) || holdsUnits(rows[start], rows[start - 1]))) start--;
  // Channels may go by their numbers, above a row of units.
  const [units, names] = [rows[start].cells.filter(isWord), rows[start - 1]];
  const isAbove =
    names?.line + 1 === rows[start].line && filledWidth(names.cells) === filledWidth(rows[start].cells);
  const areChannels =
    isAbove &&
    units.length > 2 &&
    units.every(isUnit) &&
    isWord(names.cells[0]) &&
    names.cells.slice(1).every((cell) => /^\d*$/.test(cell));
  if (areChannels) return { start: start - 1, data };
  const firstWidth = filledWidth(first.cells);
  // Right under a header, full rows of words describe its columns.
  if (
    top === 0 &&
    start > 0 &&
    data <= MOST_HEADER_ROWS &&
    kinds.isFull(first) &&
    !/[:=]$/.test(first.cells[0])
  ) {
    // Two columns of words may just as well be settings, so there the caller must say.
    if (firstWidth === 2 && rows[start].cells.filter(isWord).length === 2) return undefined;
    if (firstWidth >= filledWidth(rows[start].cells)) start = 0;
  }
  const isSlip = !rows.slice(start + 1, data).every((row) => kinds.describesColumns(row));
  const losesData =
    kinds.isFull(first) &&
    firstWidth >= sample.width &&
    rows.slice(1, start).some((row) => kinds.isData(row));
  return isSlip || losesData || (start === 0 && data === 1) ? undefined : { start, data };
}
