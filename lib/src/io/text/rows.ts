import { isNumber, isWord, quote } from "../../tables/cells.js";
import type { Sample } from "./dialect.js";
import type { Heading } from "./header.js";
import type { ReadOptions } from "./options.js";
import { isNumericColumn, isRule, looksMistyped } from "./preamble.js";
import { filledWidth, records, type TextRecord, WHITESPACE } from "./records.js";

/** The records below the heading, without comments, rules, and the header where it comes again. */
function* bodyRecords(
  sample: Sample,
  heading: Heading,
  from: Sample["from"],
  warnings: string[],
): Generator<TextRecord> {
  const { width, delimiter } = sample;
  const { first, firstIsHeader, lastLine = first.line } = heading;
  // Without numbers, a row that equals the header may be data.
  const mayRepeat =
    firstIsHeader && first.cells.some((cell, j) => isWord(cell) && isNumericColumn(sample, j));
  let hasRepeated = false;
  for (const record of records(sample, from)) {
    const { cells, line, remark } = record;
    if (firstIsHeader && line <= lastLine) continue;
    if (width > 1 && cells.length === 1 && /^[-=_+|]{3,}$/.test(cells[0])) continue;
    if (firstIsHeader && line === lastLine + 1 && isRule(cells)) {
      warnings.push(`row ${line} was skipped as a rule under the header`);
    } else if (
      mayRepeat &&
      cells.length === first.cells.length &&
      cells.every((cell, j) => cell === first.cells[j])
    ) {
      if (!hasRepeated)
        warnings.push(`row ${line} repeats the header and was skipped, like any other that does`);
      hasRepeated = true;
    } else if (
      // A full row that starts with # may be data, so it is kept, and refused if it is used as numbers.
      !remark ||
      (delimiter !== WHITESPACE && (width === 1 ? !/^[#%]+(\s|$)/.test(cells[0]) : cells.length === width))
    )
      yield record;
  }
}

/** Leaves out the notes below a table. A row of data that is cut short must never pass for one. */
function* withoutFooter(
  sample: Sample,
  all: Iterable<TextRecord>,
  warnings: string[],
): Generator<TextRecord> {
  const { width, delimiter } = sample;
  const startsWithNumber = isNumericColumn(sample, 0);
  const hasNumbers = sample.body[0].cells.some((_, j) => isNumericColumn(sample, j));
  const isNote = ({ cells }: TextRecord, isApart: boolean): boolean => {
    const [head] = cells;
    const isShort = cells.length < width - 1 || (cells.length < width && startsWithNumber);
    if (!isShort && !isApart && delimiter !== WHITESPACE && cells[1]) return false;
    if (cells.length === 1 && /^\(\d+ rows?\b/.test(head)) return true;
    if (width === 1 || !hasNumbers || !isWord(head) || looksMistyped(head)) return false;
    if (delimiter === WHITESPACE)
      return (
        startsWithNumber &&
        2 * cells.filter(isWord).length >= cells.length &&
        (isApart || cells.length !== width)
      );
    if (filledWidth(cells) > 1)
      return (isShort || (isApart && startsWithNumber)) && (isApart || startsWithNumber);
    return startsWithNumber || isApart || /^[(*`=>_-]|: /.test(head);
  };
  let held: TextRecord[] = [];
  let isApart = false;
  for (const record of all) {
    const isEmpty = !record.cells[0] && filledWidth(record.cells) === 0;
    isApart ||= isEmpty;
    const goesOn =
      held.length > 0 && (isEmpty || (record.cells.length < width && !record.cells.some(isNumber)));
    if (goesOn || (!isEmpty && isNote(record, isApart))) {
      held.push(record);
      continue;
    }
    if (held.length > 0) {
      yield* held;
      held = [];
    }
    isApart = isEmpty;
    yield record;
  }
  for (const { line, cells } of held) {
    if (filledWidth(cells) > 0)
      warnings.push(`row ${line} was skipped as a note below the table: ${quote(cells.join(" ").trim())}`);
  }
}

/** The records that are rows of the table. A row of gaps has no cells. */
export function* dataRows(
  sample: Sample,
  heading: Heading,
  { emptyRows }: ReadOptions,
  warnings: string[],
): Generator<TextRecord> {
  const single = sample.width === 1;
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
  for (const record of withoutFooter(sample, bodyRecords(sample, heading, from, warnings), warnings)) {
    const { cells, line } = record;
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
