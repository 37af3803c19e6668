import type { Sample } from "./dialect.js";
import type { Heading } from "./header.js";
import type { ReadOptions } from "./options.js";
import { filledWidth, records, type TextRecord, WHITESPACE } from "./records.js";

const isRule = (cell: string): boolean => /^[-=]+$/.test(cell);

/** The records that are rows of the table. A row of gaps has no cells. */
export function* dataRows(
  sample: Sample,
  heading: Heading,
  { emptyRows }: ReadOptions,
  warnings: string[],
): Generator<TextRecord> {
  const { width, delimiter } = sample;
  const single = width === 1;
  let gap: { line: number; count: number } | undefined;
  let [warned, started] = [false, false];
  const skipGap = (line: number): void => {
    if (!warned && !emptyRows) {
      warnings.push(
        `row ${line} is empty and was skipped, like any other; to keep them, set the option emptyRows to "missing"`,
      );
    }
    warned = true;
  };
  const from =
    emptyRows === "missing" && !heading.names && heading.first === sample.top[0]
      ? sample.from
      : heading.first;
  for (const record of records(sample, from)) {
    const { cells, line, remark } = record;
    if (heading.firstIsHeader && line === heading.first.line) continue;
    if (heading.firstIsHeader && line === heading.first.line + 1 && cells.length > 1 && cells.every(isRule)) {
      warnings.push(`row ${line} was skipped as a rule under the header`);
      continue;
    }
    // A full row that starts with # may be data, so it is kept, and refused if it is used as numbers.
    if (
      remark &&
      (delimiter === WHITESPACE || (single ? /^[#%]+(\s|$)/.test(cells[0]) : cells.length !== width))
    )
      continue;
    if (cells[0] || filledWidth(cells) > 0) {
      // In a bare matrix a row's place is all that names it, so a row of gaps between others stays.
      if (gap && started && !emptyRows && !single && !heading.names) {
        for (let k = 0; k < gap.count; k++) yield { ...record, cells: [], line: gap.line + k, badQuote: -1 };
      } else if (gap && (started || !single)) skipGap(gap.line);
      [gap, started] = [undefined, true];
      yield record;
    } else if (cells.length > 0 || single) {
      const quoted = single && cells.length > 0;
      if (emptyRows === "missing" || (quoted && !emptyRows)) yield { ...record, cells: [] };
      else gap = { line: gap?.line ?? line, count: (gap?.count ?? 0) + 1 };
    }
  }
  if (gap && !single && !heading.names) skipGap(gap.line);
}
