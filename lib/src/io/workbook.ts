/** A workbook's sheets are read as the CSV that they would be saved as, so that titles, units and totals are found alike. */
import { quote } from "../tables/cells.js";
import { listed } from "../tables/names.js";
import type { OpenFile } from "./archive.js";
import { workbookSheets } from "./binary/xlsx.js";
import { choose } from "./choose.js";
import type { Contents } from "./entry.js";
import { FileError } from "./file-error.js";
import type { Cell } from "./grid.js";
import type { FileTable, Notices } from "./table.js";
import { checkTextSize } from "./text/decode.js";
import { delimitedTable } from "./text/delimited.js";
import type { TableOptions } from "./text/options.js";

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
  checkTextSize(path, rows.length * (end - first));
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
    const shown = sheets.filter(({ hidden }) => !hidden);
    for (const [k, sheet] of shown.entries()) {
      const rows = sheet.rows();
      if (!rows.some((row) => row.some(isFilled))) continue;
      const others = listed(
        shown.slice(k + 1).map(({ name }) => name),
        30,
      );
      if (others)
        notices.warn(`the sheet ${quote(sheet.name)} was read; for ${others}, set the option sheet`);
      try {
        return sheetTable(path, rows, options, notices);
      } catch (error) {
        if (error instanceof FileError && others)
          error.message += `\nThat is in the sheet ${quote(sheet.name)}; for ${others}, set the option sheet`;
        throw error;
      }
    }
    return choose(path, entries, undefined, "sheet").table();
  };
  return { entries, whole };
}
