import { LimitError } from "../../core/errors.js";

/** Far above real tables, and low enough that one row of cells fits in memory. */
const TABLE_COLUMNS = 2 ** 22;
export const WHITESPACE = " ";
/** The delimiter of a table with one column. */
export const NO_DELIMITER = "\n";

export interface TextRecord {
  /** Trimmed and unquoted. A blank line has none. */
  readonly cells: string[];
  /** Where it starts: a line counted from 1, and an offset into the text. */
  readonly line: number;
  readonly start: number;
  /** Whether it starts like a comment. It may still be a row, such as "% fat,weight". */
  readonly remark: boolean;
  /** The first cell whose quotes do not pair up, or −1. */
  readonly badQuote: number;
}

export interface Source {
  readonly path: string;
  readonly text: string;
  readonly delimiter: string;
  /** The lines that the caller has asked to leave out. */
  readonly skips?: (line: number) => boolean;
}

const [TAB, NEWLINE, SPACE, QUOTE] = [9, 10, 32, 34];
const REMARK = /[ \t]*(%|#(?!N\/?A\b|NV\b|[A-Z/0]+[!?]|#+[ \t]*[,;]))/y;

/** The quote that closes the one at `open`, or −1. */
function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

/**
 * The records of RFC 4180, and also spaces around quotes and cells parted by runs of whitespace.
 * It never fails on bad quotes, so that a delimiter can be tried and a title skipped.
 */
export function* records(
  { path, text, delimiter, skips }: Source,
  from = { start: 0, line: 1 },
): Generator<TextRecord> {
  const mark = delimiter.charCodeAt(0);
  const spaced = delimiter === WHITESPACE;
  const otherMark = spaced ? TAB : mark;
  const isShort = delimiter.length === 1;
  let { start: at, line } = from;
  const skipPadding = (): void => {
    for (let c = text.charCodeAt(at); c === SPACE || (c === TAB && mark !== TAB); ) c = text.charCodeAt(++at);
  };
  const atLineEnd = (): boolean => at >= text.length || text.charCodeAt(at) === NEWLINE;
  const atDelimiter = (): boolean => text.startsWith(delimiter, at);

  while (at < text.length) {
    if (skips?.(line)) {
      at = text.indexOf("\n", at) + 1 || text.length;
      line++;
      continue;
    }
    REMARK.lastIndex = at;
    const record = { cells: [] as string[], line, start: at, remark: REMARK.test(text), badQuote: -1 };
    const { cells } = record;
    skipPadding();
    for (let more = !atLineEnd(); more; ) {
      const open = at;
      let cell: string | undefined;
      if (text.charCodeAt(at) === QUOTE) {
        const close = closingQuote(text, open);
        at = close + 1;
        if (close >= 0) skipPadding();
        const inner = close < 0 ? "" : text.slice(open + 1, close);
        const ends = close >= 0 && (atLineEnd() || (spaced ? at > close + 1 : atDelimiter()));
        if (ends && !(record.remark && inner.includes("\n"))) {
          cell = inner.replaceAll('""', '"');
          for (let k = inner.indexOf("\n"); k >= 0; k = inner.indexOf("\n", k + 1)) line++;
        } else if (record.badQuote < 0) record.badQuote = cells.length;
      }
      if (cell === undefined) {
        for (at = open; at < text.length; at++) {
          const c = text.charCodeAt(at);
          if (c === NEWLINE || ((c === mark || c === otherMark) && (isShort || atDelimiter()))) break;
        }
        cell = text.slice(open, at);
      }
      if (cells.push(cell.trim()) > TABLE_COLUMNS) {
        throw new LimitError(path, `row ${line} is past the limit of ${TABLE_COLUMNS} columns`);
      }
      if (spaced) skipPadding();
      more = !atLineEnd();
      if (more && !spaced) {
        at += delimiter.length;
        skipPadding();
      }
    }
    at++;
    line++;
    yield record;
  }
}

/** The number of cells up to the last that holds something. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}
