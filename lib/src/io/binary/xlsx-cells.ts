import { LimitError } from "../../core/errors.js";
import type { Cell } from "../grid.js";
import { damaged } from "./bytes.js";
import { formatted, type NumberFormat } from "./xlsx-formats.js";
import { type Attributes, isTrue, unescaped, visitXml } from "./xlsx-xml.js";
import type { ZipMember } from "./zip.js";

/** Excel's own grid. */
const ROWS = 2 ** 20;
const COLUMNS = 2 ** 14;

/** What the sheets of a workbook share. */
export interface Book {
  readonly path: string;
  readonly strings: readonly string[];
  readonly formats: readonly NumberFormat[];
  readonly from1904: boolean;
  /** The writer asks for every formula to be computed on opening, so a stored 0 may be a placeholder. */
  readonly uncomputed: boolean;
  /** The most cells of a sheet, counting the gaps before a row's last value. */
  readonly cellLimit: number;
}

interface StoredCell {
  readonly attributes: Attributes;
  value?: string;
  formula?: string;
}

/** The texts that cells refer to by number. Runs are joined, and phonetic guides left out. */
export function sharedStrings(part: ZipMember, path: string): string[] {
  const strings: string[] = [];
  let [current, inText, inGuide] = ["", false, false];
  visitXml(
    part,
    {
      open(name) {
        if (name === "si") current = "";
        if (name === "rPh") inGuide = true;
        inText = name === "t" && !inGuide;
      },
      text(text) {
        if (inText) current += text;
      },
      close(name) {
        inText = false;
        if (name === "rPh") inGuide = false;
        if (name === "si") strings.push(unescaped(current));
      },
    },
    path,
  );
  return strings;
}

/** From 0, or -1 if the address starts with no letter. */
function columnOf(address: string): number {
  let column = 0;
  for (let k = 0; address.charCodeAt(k) >= 65; k++) column = 26 * column + (address.charCodeAt(k) & 31);
  return column - 1;
}

function numberOf(text: string, style: string | undefined, book: Book): Cell | undefined {
  const value = Number(text);
  // Some writers store NaN and INF, which Excel has no numbers for.
  if (Number.isNaN(value)) return /^[-+]?(nan|inf)$/i.test(text) ? text : undefined;
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(text)) return text;
  const format = book.formats[Number(style ?? 0)];
  return format ? formatted(value, format, book.from1904) : value;
}

/** Undefined if the value does not fit the cell's type. */
function cellOf(
  { attributes: { t: type = "n", s: style }, value, formula }: StoredCell,
  book: Book,
): Cell | undefined {
  const isText = type === "str" || type === "inlineStr";
  const text = isText ? value : value?.trim() || undefined;
  if (formula !== undefined) {
    const isPlaceholder = book.uncomputed && (isText ? !text : type === "n" && Number(text) === 0);
    // Only the first cell of a shared formula has its text.
    if (text === undefined || isPlaceholder) return `=${formula.replace(/^=/, "") || "(shared formula)"}`;
  }
  if (!text) return null;
  if (isText) return unescaped(text);
  if (type === "n") return numberOf(text, style, book);
  if (type === "s") return book.strings[Number(text)] === "" ? null : book.strings[Number(text)];
  if (type === "b") return /^(0|1|true|false)$/.test(text) ? isTrue(text) : undefined;
  if (type === "d") return text.replace(/(\.0+)?Z?$/, "").replace(/T00:00:00$/, "");
  return type === "e" ? text : undefined;
}

/** A row ends at its last value, and the sheet at its last such row. The declared dimension is often wrong. */
export function sheetRows(part: ZipMember, sheet: string, book: Book): Cell[][] {
  const { path, cellLimit } = book;
  const rows: Cell[][] = [];
  let [row, column, count] = [-1, -1, 0];
  let [inData, inGuide] = [false, false];
  let cell: StoredCell | undefined;
  let field: "value" | "formula" | undefined;

  const store = (stored: StoredCell) => {
    const value = cellOf(stored, book);
    if (value === null) return;
    const fault = (cause: string) =>
      damaged(path, `row ${row + 1}, column ${column + 1} of sheet ${JSON.stringify(sheet)} ${cause}`);
    if (value === undefined) throw fault("holds no value of its type");
    if (!(Number.isInteger(row) && row >= 0 && row < ROWS && column >= 0 && column < COLUMNS))
      throw fault("is outside Excel's grid");
    while (rows.length <= row) rows.push([]);
    const cells = rows[row];
    count += Math.max(column + 1 - cells.length, 0);
    if (count > cellLimit)
      throw new LimitError(path, `sheet ${JSON.stringify(sheet)} is past the limit of ${cellLimit} cells`);
    while (cells.length < column) cells.push(null);
    cells[column] = value;
  };

  const open = (name: string, attributes: Attributes) => {
    if (name === "sheetData") inData = true;
    if (!inData) return;
    const { r: address } = attributes;
    if (name === "c") {
      cell = { attributes, value: undefined, formula: undefined };
      column = address ? columnOf(address) : column + 1;
      if (address) row = Number(address.slice(column < 26 ? 1 : column < 702 ? 2 : 3) || row + 1) - 1;
    } else if (name === "row") {
      row = address ? Number(address) - 1 : row + 1;
      column = -1;
    } else if (name === "rPh") inGuide = true;
    else if (cell && (name === "v" || name === "f" || (name === "t" && !inGuide))) {
      field = name === "f" ? "formula" : "value";
      cell[field] ??= "";
    } else if (cell && name === "is") cell.value = "";
  };
  const text = (piece: string) => {
    if (cell && field) cell[field] += piece;
  };
  const close = (name: string) => {
    field = undefined;
    if (name === "c" && cell) {
      store(cell);
      cell = undefined;
    } else if (name === "rPh") inGuide = false;
    else if (name === "sheetData") inData = false;
  };
  visitXml(part, { open, text, close }, path);
  return rows;
}
