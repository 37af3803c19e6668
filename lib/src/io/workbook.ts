/** A workbook's sheets are read as the CSV that they would be saved as, so that titles, units and totals are found alike. */
import { checkDenseSize } from "../core/validate.js";
import { quote } from "../tables/cells.js";
import { listed } from "../tables/names.js";
import type { OpenFile } from "./archive.js";
import { workbookSheets } from "./binary/xlsx.js";
import { choose } from "./choose.js";
import type { Contents } from "./entry.js";
import { FileError } from "./file-error.js";
import type { Cell, Sheet } from "./grid.js";
import type { FileTable, Notices } from "./table.js";
import { delimitedTable } from "./text/delimited.js";
import type { TableOptions } from "./text/options.js";

const FEW_NUMBERS = 3;

const isFilled = (cell: Cell | undefined): boolean => (cell ?? "") !== "";

function sheetTable(
  path: string,
  rows: readonly Cell[][],
  options: TableOptions,
  notices: Notices,
): FileTable {
  const filled = rows.filter((row) => row.some(isFilled));
  if (filled.length === 0) throw new FileError(path, "holds no data");
  const first = filled.reduce((least, row) => Math.min(least, row.findIndex(isFilled)), Infinity);
  const end = filled.reduce((most, row) => Math.max(most, row.findLastIndex(isFilled) + 1), 0);
  checkDenseSize(path, rows.length, end - first);
  // Numbers that were typed in as text may have either mark, unless true numbers must share it.
  const hasFractions = filled.some((row) => row.some((cell) => typeof cell === "number" && cell % 1 !== 0));
  const decimal = options.decimal ?? (hasFractions ? "." : undefined);
  const spelt = (cell: Cell | undefined): string => {
    if (typeof cell === "string")
      return cell && `"${cell.replaceAll('"', '""').replace(/\s*[\r\n]\s*/g, " ")}"`;
    return decimal === "," ? String(cell ?? "").replace(".", ",") : String(cell ?? "");
  };
  const top = rows.indexOf(filled[0]);
  const lines = Array.from(rows, (row, i) =>
    i < top ? "" : Array.from({ length: end - first }, (_, j) => spelt(row[first + j])).join("\t"),
  );
  return delimitedTable(path, lines.join("\n"), { ...options, delimiter: "\t", decimal }, notices);
}

/** A sheet of notes often comes first, and has hardly any numbers. */
function firstWithData(sheets: readonly Sheet[]): { name: string; rows: Cell[][] } | undefined {
  let first: { name: string; rows: Cell[][] } | undefined;
  for (const sheet of sheets) {
    const own = { name: sheet.name, rows: sheet.rows() };
    if (
      own.rows.flatMap((row) => row.filter((cell) => typeof cell === "number").slice(0, FEW_NUMBERS))
        .length >= FEW_NUMBERS
    )
      return own;
    if (own.rows.some((row) => row.some(isFilled))) first ??= own;
  }
  return first;
}

export function workbookContents(
  { path, bytes }: OpenFile,
  options: TableOptions,
  notices: Notices,
): Contents {
  const sheets = workbookSheets(bytes, path);
  const entries = sheets.map((sheet) => ({
    name: sheet.name,
    description: sheet.hidden ? "hidden sheet" : "sheet",
    readable: true,
    table: () => sheetTable(path, sheet.rows(), options, notices),
  }));
  const whole = (): FileTable => {
    if (options.sheet !== undefined) return choose(path, entries, options.sheet, "sheet").table();
    const found = firstWithData(sheets.filter(({ hidden }) => !hidden));
    if (!found) return choose(path, entries, undefined, "sheet").table();
    const { name, rows } = found;
    const others = sheets.filter((sheet) => !sheet.hidden && sheet.name !== name).map((sheet) => sheet.name);
    const remark = `the sheet ${quote(name)} was read; for ${listed(others, 30)}, set the option sheet`;
    if (others.length > 0) notices.warn(remark);
    try {
      return sheetTable(path, rows, options, notices);
    } catch (error) {
      if (error instanceof FileError && others.length > 0) error.message += `\n(${remark})`;
      throw error;
    }
  };
  return { entries, whole };
}
