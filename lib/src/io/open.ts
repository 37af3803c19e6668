/** From a file's bytes to its tables, whatever the format. */
import { innermost, type OpenFile } from "./archive.js";
import { hdf5Variables } from "./binary/hdf5.js";
import { matVariables } from "./binary/mat.js";
import { matrixMarketVariables } from "./binary/matrix-market.js";
import { npyVariables } from "./binary/npy.js";
import { npzVariables } from "./binary/npz.js";
import { parquetColumns } from "./binary/parquet.js";
import { choose } from "./choose.js";
import { columnGrid, gridTable } from "./columns/typed.js";
import type { Contents } from "./entry.js";
import { textFormat } from "./format.js";
import { imageEntries, isImage } from "./images.js";
import { type FileTable, matrixTable, type Notices } from "./table.js";
import { arffTable } from "./text/arff.js";
import { decodeText } from "./text/decode.js";
import { delimitedTable } from "./text/delimited.js";
import { jsonContents } from "./text/json.js";
import { libsvmTable } from "./text/libsvm.js";
import type { FileFormat, TableOptions } from "./text/options.js";
import { workbookContents } from "./workbook.js";

const ARRAY_READERS = {
  npy: npyVariables,
  npz: npzVariables,
  mat: matVariables,
  hdf5: hdf5Variables,
  mtx: matrixMarketVariables,
};
const holdsArrays = (format: FileFormat | undefined): format is keyof typeof ARRAY_READERS =>
  format !== undefined && format in ARRAY_READERS;

function onlyTable(kind: string, table: FileTable): Contents {
  return {
    entries: [{ name: "", description: `${kind} of ${table.rows} rows`, readable: true, table: () => table }],
  };
}

export function contentsOf(
  file: OpenFile,
  format: FileFormat | undefined,
  options: TableOptions,
  notices: Notices,
): Contents {
  const { path, bytes } = file;
  if (holdsArrays(format)) {
    const entries = ARRAY_READERS[format](bytes, path).map(
      ({ name, description, readable, nested, read }) => ({
        name,
        description,
        readable,
        minor: nested,
        table: () => matrixTable(read(), { path, notices, isDeep: /\buint16\b/.test(description) }),
      }),
    );
    return { entries };
  }
  if (isImage(format)) return { entries: imageEntries(file, format, notices) };
  if (format === "xlsx") return workbookContents(file, options, notices);
  if (format === "parquet") {
    const { rows, columns } = parquetColumns(bytes, path);
    return onlyTable("table", gridTable(path, columnGrid(rows, columns), options, notices));
  }
  const text = decodeText(bytes, path, options, notices.warnings);
  const kind = format ?? textFormat(path, text);
  if (kind === "json") return jsonContents(path, text, options, notices);
  if (kind === "libsvm") return onlyTable("LIBSVM table", libsvmTable(path, text, options, notices));
  return onlyTable("table", (kind === "arff" ? arffTable : delimitedTable)(path, text, options, notices));
}

/** @param wanted A matrix is one array, where a table may be several side by side. */
export function openTable(
  given: OpenFile,
  options: TableOptions,
  wanted: "table" | "matrix" = "table",
): FileTable {
  const { format, variable, ...file } = innermost(given, options);
  const warnings: string[] = [];
  let isOpen = false;
  const tell = (warning: string): void => options.onWarning?.(`${file.path}: ${warning}`);
  const warn = (warning: string): void => {
    if (warnings.includes(warning)) return;
    warnings.push(warning);
    if (isOpen) tell(warning);
  };
  const { entries, whole, areColumns } = contentsOf(file, format, options, { warnings, warn });
  const isWhole = whole && variable === undefined && !(areColumns && wanted === "matrix");
  const table = isWhole
    ? whole()
    : choose(file.path, entries, variable, format === "xlsx" ? "sheet" : "variable").table();
  warnings.forEach(tell);
  isOpen = true;
  return table;
}
