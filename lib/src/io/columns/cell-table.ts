/** Makes a table of any format's cells. */
import { type Decimal, quote, unguardFormula } from "../../tables/cells.js";
import { areDistinct, listed } from "../../tables/names.js";
import { FileError } from "../file-error.js";
import { type Content, type FileTable, type Notices, tableOf } from "../table.js";
import type { TableOptions } from "../text/options.js";
import { findDecimal, type Verdict } from "./decimal.js";
import { placeOf, rowList } from "./faults.js";
import { type RawTable, textsIn, unnamedColumns, withoutLines } from "./raw.js";
import { type Scan, scan } from "./scan.js";
import { findTotals } from "./totals.js";

/** The mark of the first rows is tried first, so that most files are read once. */
const TRIAL = { rows: 200, cells: 2 ** 14 };

function likelyMark(raw: RawTable): Decimal {
  const capacity = Math.min(raw.capacity, TRIAL.rows, Math.ceil(TRIAL.cells / raw.width));
  function* rows(): ReturnType<RawTable["rows"]> {
    let count = 0;
    for (const row of raw.rows([])) {
      if (count++ === capacity) return;
      yield row;
    }
  }
  const { columns } = scan({ ...raw, capacity, rows }, ".");
  return findDecimal(columns, [...columns.keys()], raw.delimiter).mark ?? ".";
}

/** The lines to leave out. */
function totalLines(
  { values, summaries, lines }: Scan,
  { totals }: TableOptions,
  warnings: string[],
): Set<number> {
  if (totals === "keep") return new Set();
  const { sure, doubtful } = findTotals(values, summaries);
  const [skipped, kept] = totals === "skip" ? [[...sure, ...doubtful], []] : [sure, doubtful];
  const subject = (rows: typeof sure): string =>
    `${rowList(rows.map(({ row }) => lines[row]))}${rows[0].label && ` (${quote(rows[0].label)})`}`;
  if (skipped.length > 0)
    warnings.push(
      `skipped ${subject(skipped)} as the total of other rows; if that is data, set the option totals to "keep"`,
    );
  if (kept.length > 0)
    warnings.push(
      `${subject(kept)} may be the total of other rows, but counted as data; set the option totals to "skip" or "keep"`,
    );
  return new Set(skipped.map(({ row }) => lines[row]));
}

function rowNamesOf(raw: RawTable, count: number): string[] {
  const levels = textsIn(raw, [...Array(count).keys()]).filter((texts) => texts.some(Boolean));
  const last = levels[levels.length - 1];
  const names = areDistinct(last) ? last : last.map((_, i) => levels.map((texts) => texts[i]).join(" "));
  return names.map(unguardFormula);
}

/** The same cells under either mark, each read when it is first needed. */
function contents(raw: RawTable, mark: Decimal, scanned: Scan): (decimal: Decimal) => Content {
  const first = unnamedColumns(raw.names);
  const kept = new Map<number, string[]>();
  const contentOf = (decimal: Decimal, { values, columns }: Scan): Content => ({
    values,
    decimal,
    columns,
    texts(column) {
      if (columns[column].isPlain) return Array.from(values.column(column), String);
      if (!kept.has(column)) {
        // Whoever asks for one column of text will ask for the others.
        const others = columns[column].hasText
          ? [...columns.keys()].filter((j) => columns[j].hasText)
          : [column];
        const wanted = others.filter((j) => !kept.has(j));
        const texts = textsIn(
          raw,
          wanted.map((j) => j + first),
        );
        for (const [k, j] of wanted.entries()) kept.set(j, texts[k].map(unguardFormula));
      }
      return [...(kept.get(column) as string[])];
    },
  });
  const made = { [mark]: contentOf(mark, scanned) };
  return (decimal) => {
    made[decimal] ??= contentOf(decimal, scan(raw, decimal));
    return made[decimal];
  };
}

export function cellTable(given: RawTable, options: TableOptions, notices: Notices): FileTable {
  const { path, delimiter, nominal } = given;
  const { warnings } = notices;
  const tried = options.decimal ?? likelyMark(given);
  const whole = scan(given, tried, warnings);
  if (whole.values.rows === 0) throw new FileError(path, "holds no data");
  const totals = totalLines(whole, options, warnings);
  const raw = totals.size > 0 ? withoutLines(given, (line) => totals.has(line)) : given;
  const scanned = totals.size > 0 ? scan(raw, tried) : whole;
  const { columns: readers, lines, hasRowNames } = scanned;
  const first = unnamedColumns(raw.names);
  const names = raw.names && readers.map((_, j) => unguardFormula(raw.names?.[first + j] || `${j + 1}`));
  const spare = raw.names?.slice(first + readers.length).filter(Boolean) ?? [];
  if (spare.length > 0)
    warnings.push(`the header is wider than the data, so its last names were left out: ${listed(spare)}`);
  if (hasRowNames && delimiter !== undefined)
    warnings.push(
      `column ${first} has no name, so it was taken for the names of the rows, and is not counted among the columns`,
    );

  const under = contents(raw, tried, scanned);
  const usual = options.usual?.delimiter === delimiter ? options.usual?.decimal : undefined;
  const judge = (columns: readonly number[]): Verdict => findDecimal(readers, columns, delimiter, usual);
  const overall = options.decimal ?? judge([...readers.keys()]).mark;
  const place = ({ row, column }: Verdict["doubts"][number]): string =>
    placeOf(lines[row], column, names?.[column]);

  function settle(columns: readonly number[], mayBorrow: boolean): Content {
    if (options.decimal) return under(options.decimal);
    const { mark: own, doubts, dissenters } = judge(columns);
    const mark = own ?? (mayBorrow ? overall : undefined);
    const fix = 'set the option decimal to "." or ","';
    if (!mark) {
      const others = doubts.slice(1).map(({ column }) => names?.[column] ?? `${column + 1}`);
      const also = others.length > 0 ? `, as in ${listed(others, 30)}` : "";
      const cause = `the mark in ${quote(doubts[0].cell)} may be decimal or may group thousands${also}`;
      throw new FileError(path, `${place(doubts[0])}: ${cause}; ${fix}`);
    }
    const content = under(mark);
    const isSurprise = (cell: string): boolean =>
      !own || !cell.includes(mark) || (delimiter === ";" && mark === ".");
    const told = doubts.find(({ cell }) => isSurprise(cell));
    if (told) {
      const value = content.values.column(told.column)[told.row];
      notices.warn(
        `${place(told)}: ${quote(told.cell)} was read as ${value}, since ${mark === usual ? "the model's data have" : "other columns have"} the decimal mark "${mark}"; if that is wrong, ${fix}`,
      );
    }
    if (dissenters.length > 0) {
      const others = listed(dissenters.map((j) => names?.[j] ?? `${j + 1}`));
      notices.warn(
        `the decimal mark was taken to be "${mark}", so the cells with another in ${others} are text; if that is wrong, ${fix}`,
      );
    }
    return content;
  }

  return tableOf({
    path,
    notices,
    rows: scanned.values.rows,
    width: readers.length,
    content: () => under(overall ?? tried),
    settle,
    isInDoubt: (column) => !overall && !judge([column]).mark,
    names: names && (() => names),
    rowNames: hasRowNames ? () => rowNamesOf(raw, first) : undefined,
    isNominal: (column) => nominal?.has(first + column) ?? false,
    lines,
    delimiter,
  });
}
