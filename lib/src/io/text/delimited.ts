import { LIMITS } from "../../core/validate.js";
import { cellTable } from "../columns/cell-table.js";
import { type CellRow, unnamedColumns } from "../columns/raw.js";
import { FileError } from "../file-error.js";
import type { FileTable, Notices } from "../table.js";
import { findDelimiter, type Sample } from "./dialect.js";
import { findHeading, type Heading } from "./header.js";
import type { TableOptions } from "./options.js";
import { filledWidth, WHITESPACE } from "./records.js";
import { dataRows } from "./rows.js";

/** Fewer rows that are shorter than their header may each have lost a cell. */
const LEAST_ROWS = 3;

function countLines(text: string): number {
  let count = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** Whether the header is wider than the data because some name holds the delimiter, as "Weight, kg" does. */
function splitsNames({ text, delimiter, body }: Sample, { first }: Heading): boolean {
  const isSpaced = (start: number): boolean =>
    text.slice(start, text.indexOf("\n", start) + 1 || undefined).includes(`${delimiter} `);
  return delimiter === WHITESPACE || (isSpaced(first.start) && !isSpaced(body[body.length - 1].start));
}

/** Reads CSV, TSV or a whitespace table. */
export function delimitedTable(
  path: string,
  text: string,
  options: TableOptions,
  notices: Notices,
): FileTable {
  const sample = findDelimiter(path, text, options, notices.warnings);
  const heading = findHeading(sample, options, notices.warnings);
  const { names, first } = heading;
  const namedWidth = names ? filledWidth(names) : 0;
  const width = Math.max(sample.width, namedWidth);
  const isWider =
    namedWidth > sample.width && sample.body.length >= LEAST_ROWS && !splitsNames(sample, heading);
  const most = names && names.length < width ? namedWidth : width;
  const place = (line: number, cell: number): string =>
    `row ${line}, column ${Math.max(cell + 1 - unnamedColumns(names), 1)}`;
  const ragged = (line: number, count: number, expected: number): FileError => {
    const isNamed = names && namedWidth === expected;
    const other = isNamed ? `the header (row ${first.line})` : `row ${sample.body[0].line}`;
    const cause = `the row has ${count} ${count === 1 ? "cell" : "cells"}, but ${other} has ${expected}`;
    const fix = `correct it, or to leave it out set the option dropRows to ${line}; if the table starts lower down, set the option skipRows`;
    return new FileError(path, `${place(line, Math.min(count, expected))}: ${cause}; ${fix}`);
  };

  function* rows(warnings: string[]): Generator<CellRow> {
    let [used, count] = [isWider ? 0 : namedWidth, 0];
    let shortest: { line: number; length: number } | undefined;
    for (const record of dataRows(sample, heading, options, warnings)) {
      const { cells, line, badQuote } = record;
      if (badQuote >= 0) throw new FileError(path, `${place(line, badQuote)}: its quotes do not pair up`);
      const filled = filledWidth(cells);
      if (filled > most) throw ragged(line, filled, most);
      // A short row is right if the other rows turn out to hold nothing past its end.
      if (filled > 0 && cells.length < (shortest?.length ?? width)) shortest = { line, length: cells.length };
      used = Math.max(used, filled);
      if (shortest && shortest.length < used)
        throw ragged(shortest.line, shortest.length, isWider ? used : Math.max(used, namedWidth));
      count++;
      yield record;
    }
    if (count === 0)
      throw new FileError(path, `holds no data below row ${first.line}, which was taken for a header`);
  }

  // A cell takes a character at least, so a short file cannot ask for much memory.
  const cells = Math.min((isWider ? 16 : 2) * (text.length + 1), LIMITS.denseEntries);
  const capacity = Math.min(countLines(text), Math.floor(cells / width));
  const { delimiter } = sample;
  return cellTable(
    { path, width, capacity, names, leastWidth: isWider ? 0 : namedWidth, delimiter, rows },
    options,
    notices,
  );
}
