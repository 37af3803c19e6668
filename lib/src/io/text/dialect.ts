import { isMissing, isNumber, isNumberWith, isWord, quote } from "../../tables/cells.js";
import { FileError } from "../file-error.js";
import { longBlock, skippedSettings } from "./long-block.js";
import { type ReadOptions, skippedLines } from "./options.js";
import { filledWidth, NO_DELIMITER, records, type Source, type TextRecord, WHITESPACE } from "./records.js";

const SAMPLE = { rows: 200, leastRows: 8, characters: 2 ** 18 };

/** The top of a table, as one delimiter parts it. */
export interface Sample extends Source {
  /** Where the text starts, after any `sep=` line. */
  readonly from: { start: number; line: number };
  /** Without the empty rows. */
  readonly top: TextRecord[];
  /** The commonest number of cells in a row of data, and the rows that have it. */
  readonly width: number;
  readonly body: TextRecord[];
}

function sampleOf(source: Source, from: { start: number; line: number }): Sample {
  const top: TextRecord[] = [];
  const rows: TextRecord[] = [];
  for (const record of records(source, from)) {
    if (filledWidth(record.cells) === 0) continue;
    if (record.remark && top.length - rows.length >= SAMPLE.rows && top[top.length - 1].remark) top.pop();
    top.push(record);
    if (record.remark) continue;
    rows.push(record);
    const enough = rows.length >= SAMPLE.leastRows && record.start - rows[0].start > SAMPLE.characters;
    if (enough || rows.length >= SAMPLE.rows) break;
  }
  const byWidth = new Map<number, { rows: TextRecord[]; votes: number }>();
  for (const row of rows) {
    const group = byWidth.get(row.cells.length) ?? { rows: [], votes: 0 };
    byWidth.set(row.cells.length, group);
    group.rows.push(row);
    // Titles and notes have less say than rows with numbers.
    group.votes += row.cells.some(isNumber) ? 1 : 0.4;
  }
  const body = [...byWidth.values()].sort((a, b) => b.votes - a.votes)[0]?.rows ?? [];
  return { ...source, from, top, body, width: body[0]?.cells.length ?? 0 };
}

function countNumbers({ body }: Sample): number {
  return body.reduce((total, { cells }) => total + cells.filter(isNumber).length, 0);
}

/** Whether lines such as 1,5 are one column with decimal commas, rather than two columns of whole numbers. */
function hasDecimalCommas(lines: Sample, options: ReadOptions, warnings: string[]): boolean {
  const rows = lines.top.filter(({ remark }) => !remark);
  const first = rows.findIndex(({ cells }) => !isWord(cells[0]));
  const cells = rows.slice(first).map((row) => row.cells[0]);
  const example = cells.findIndex((cell) => cell.includes(","));
  if (first < 0 || example < 0 || !cells.every((cell) => isMissing(cell) || isNumberWith(cell, ",")))
    return false;
  if (options.decimal) return options.decimal === ",";
  const above = rows[first - 1]?.cells[0];
  if (above?.includes(",")) return false;
  const { line, start } = rows[first + example];
  if (lines.text[start] === '"') return true;
  const place = `row ${line}, column 1: ${quote(cells[example])}`;
  const fix = 'set the option decimal to "," for one column, or to "." for two';
  // No whole number is written as −0 or with a leading zero.
  const single =
    cells.some((cell) => /^-0,|,0\d/.test(cell)) || (above !== undefined && !above.includes(" "));
  if (!single && (above !== undefined || cells.some((cell) => !cell.includes(",")))) {
    throw new FileError(lines.path, `${place} may be one number, or a row of two cells; ${fix}`);
  }
  warnings.push(`${place} was read as ${single ? "one number" : "two numbers"}; ${fix}`);
  return single;
}

/** Finds the delimiter: the one that is declared, or else the one that lays bare the most numbers. */
export function findDelimiter(path: string, text: string, options: ReadOptions, warnings: string[]): Sample {
  const declared = /^"?sep=([^\n])"?[ ,;\t]*\n/i.exec(text);
  const from = declared ? { start: declared[0].length, line: 2 } : { start: 0, line: 1 };
  const block = options.skipRows === undefined ? longBlock(text) : 0;
  if (block > 0) warnings.push(skippedSettings(1, block));
  const skips = skippedLines({ ...options, skipRows: options.skipRows ?? block });
  const split = (delimiter: string): Sample => sampleOf({ path, text, delimiter, skips }, from);
  const given = options.delimiter ?? declared?.[1];
  if (given !== undefined) return split(given);

  const lines = split(NO_DELIMITER);
  if (hasDecimalCommas(lines, options, warnings)) return lines;
  const [marked] = ["\t", "::", ";", "|", ","]
    .filter((delimiter) => text.includes(delimiter))
    .map(split)
    .filter(({ width }) => width > 1)
    .map((sample) => ({ sample, numbers: countNumbers(sample) }))
    .sort((a, b) => b.numbers - a.numbers);
  const spaced = split(WHITESPACE);
  const numbers = spaced.width > 1 ? countNumbers(spaced) : 0;
  if (!marked) return numbers > 0 && 2 * numbers >= countNumbers(lines) ? spaced : lines;
  const hasWords = ({ body }: Sample) =>
    body.slice(body.length > 1 ? 1 : 0).some(({ cells }) => cells.some(isWord));
  return numbers > 0 && hasWords(marked.sample) && !hasWords(spaced) ? spaced : marked.sample;
}
