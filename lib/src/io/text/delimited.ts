import { LimitError } from "../../core/errors.js";
import { LIMITS } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import {
  isMissing,
  isNumber,
  parseNumber,
  parseTruth,
  quote,
  TWO_READINGS,
  unguardFormula,
} from "../../tables/cells.js";
import { FileError } from "../file-error.js";
import { type Table, type TextColumn, tableOf } from "../table.js";
import { findDecimal, findDelimiter } from "./dialect.js";
import { findHeading } from "./header.js";
import type { Decimal, ReadOptions } from "./options.js";
import { filledWidth } from "./records.js";
import { dataRows } from "./rows.js";

function countLines(text: string): number {
  let count = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

function whyNoNumber(cell: string, decimal: Decimal | undefined): string {
  if (!isNumber(cell))
    return `${quote(cell)} is not a ${/^[-+]?(inf(inity)?|[\d.]+e\+?\d+)$/i.test(cell) ? "finite " : ""}number`;
  if (decimal) return `${quote(cell)} is not a number where the decimal mark is "${decimal}"`;
  return `the mark in ${quote(cell)} may be decimal or may group thousands; set the option decimal to "." or ","`;
}

/** Reads CSV, TSV or a whitespace table in one pass, keeping numbers only. Text is read again when it is asked for. */
export function delimitedTable(path: string, text: string, options: ReadOptions, warnings: string[]): Table {
  const sample = findDelimiter(path, text, options, warnings);
  const heading = findHeading(sample, options.header, warnings);
  const { names, first } = heading;
  const decimal = options.decimal ?? findDecimal(sample, first);
  const namedWidth = names ? filledWidth(names) : 0;
  const width = Math.max(sample.width, namedWidth);
  const ragged = (line: number, count: number, expected: number): FileError => {
    const other =
      names && namedWidth === expected ? `the header (row ${first.line})` : `row ${sample.body[0].line}`;
    const cause = `the row has ${count} ${count === 1 ? "cell" : "cells"}, but ${other} has ${expected}`;
    return new FileError(path, `row ${line}, column ${Math.min(count, expected) + 1}: ${cause}`);
  };

  // A cell takes a character at least, so a short file cannot ask for much memory.
  const capacity = Math.min(
    countLines(text),
    Math.floor(Math.min(2 * text.length + 2, LIMITS.denseEntries) / width),
  );
  const data = new Float64Array(capacity * width);
  const lines = new Int32Array(capacity);
  const found = new Map<number, Pick<TextColumn, "fault">>();
  let [rows, used, shortLine] = [0, namedWidth, 0];
  let checkGroups = options.decimal === undefined;
  const thousands = decimal === "," ? "." : ",";
  for (const { cells, line, badQuote } of dataRows(sample, heading, options, warnings)) {
    if (badQuote >= 0)
      throw new FileError(path, `row ${line}, column ${badQuote + 1}: its quotes do not pair up`);
    const filled = filledWidth(cells);
    const most = names && names.length < width ? namedWidth : width;
    if (filled > most) throw ragged(line, filled, most);
    // One cell short is right if the other rows turn out to end in a spare delimiter.
    if (filled > 0 && cells.length < width - 1) throw ragged(line, cells.length, width);
    if (filled > 0 && cells.length < width) shortLine ||= line;
    used = Math.max(used, filled);
    if (shortLine > 0 && used === width) throw ragged(shortLine, width - 1, width);
    if (rows === capacity) {
      if ((rows + 1) * width <= LIMITS.denseEntries)
        throw new FileError(path, `row ${line}: most rows lack their cells`);
      throw new LimitError(path, `is past the limit of ${LIMITS.denseEntries} cells`);
    }
    for (let j = 0; j < width; j++) {
      const cell = cells[j] ?? "";
      let value = decimal || !TWO_READINGS.test(cell) ? parseNumber(cell, decimal) : Number.NaN;
      if (Number.isNaN(value)) {
        if (!isMissing(cell)) {
          value = parseTruth(cell);
          const column = found.get(j) ?? {};
          found.set(j, column);
          if (Number.isNaN(value)) column.fault ??= { row: rows, cause: whyNoNumber(cell, decimal) };
        }
      } else if (checkGroups && Math.abs(value) >= 1000 && cell.includes(thousands)) {
        warnings.push(
          `row ${line}, column ${j + 1}: ${quote(cell)} was read as ${value}, since the file's decimal mark is "${decimal}"`,
        );
        checkGroups = false;
      }
      data[rows * width + j] = value;
    }
    lines[rows++] = line;
  }
  if (rows === 0)
    throw new FileError(path, `holds no data below row ${first.line}, which was taken for a header`);

  let skipped = 0;
  while (names && skipped < namedWidth - 1 && /^(Unnamed: \d+(\.\d+)?)?$/.test(names[skipped])) skipped++;
  if (skipped > 0)
    warnings.push(`column ${skipped} has no name, so it was taken for the names of the rows and left out`);
  const columns = used - skipped;
  if (columns < width) {
    for (let i = 0; i < rows; i++) data.copyWithin(i * columns, i * width + skipped, i * width + used);
  }
  const cellsOf = (j: number) => () =>
    Array.from(dataRows(sample, heading, options, []), ({ cells }) => cells[j] ?? "");
  const kept = [...found].filter(([j]) => j >= skipped);
  return tableOf({
    path,
    values: new DenseMatrix(rows, columns, data.subarray(0, rows * columns)),
    warnings,
    names:
      names &&
      (() => Array.from({ length: columns }, (_, j) => unguardFormula(names[j + skipped] || `${j + 1}`))),
    text: new Map(kept.map(([j, { fault }]) => [j - skipped, { fault, cells: cellsOf(j) }])),
    lines,
    skippedColumns: skipped,
  });
}
