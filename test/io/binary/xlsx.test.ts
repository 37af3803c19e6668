import { strToU8, unzipSync, zipSync } from "fflate";
import { expect, it, onTestFinished, vi } from "vitest";
import { LimitError } from "../../../lib/src/core/errors.js";
import { workbookSheets, XLSX_LIMITS } from "../../../lib/src/io/binary/xlsx.js";
import { FileError } from "../../../lib/src/io/file-error.js";
import { bytesOf, expectedOf, namesOf } from "./table-files.js";

const SHEET = "xl/worksheets/sheet1.xml";
const parts = unzipSync(bytesOf("xlsxwriter.xlsx"));
const withParts = (changed: Record<string, string>) =>
  zipSync({
    ...parts,
    ...Object.fromEntries(Object.entries(changed).map(([name, xml]) => [name, strToU8(xml)])),
  });
const sheet = (rows: string) =>
  `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${rows}</sheetData></worksheet>`;
const firstRows = (bytes: Uint8Array) => workbookSheets(bytes, "a.xlsx")[0].rows();
const rowsOf = (rows: string, others = {}) => firstRows(withParts({ [SHEET]: sheet(rows), ...others }));

it.each(namesOf("workbooks"))("reads %s as it was written, in any time zone", (name) => {
  vi.stubEnv("TZ", "America/St_Johns");
  onTestFinished(() => void vi.unstubAllEnvs());
  const sheets = workbookSheets(bytesOf(name), name);
  expect(sheets.map((sheet) => ({ ...sheet, rows: sheet.rows() }))).toEqual(expectedOf(name));
});

it("reads prefixed elements, cells without addresses, long integers and phonetic guides", () => {
  const xml = `<x:worksheet xmlns:x="u"><x:sheetData><x:row/><x:row>
    <x:c/><x:c><x:v>9007199254740993</x:v></x:c>
    <x:c t="inlineStr"><x:is><x:t>東京</x:t> <x:rPh><x:t>トウキョウ</x:t></x:rPh></x:is></x:c>
  </x:row></x:sheetData></x:worksheet>`;
  expect(firstRows(withParts({ [SHEET]: xml }))).toEqual([[], [null, "9007199254740993", "東京"]]);
});

it("counts days as Excel does around its 29 February 1900", () => {
  const styles = '<styleSheet><cellXfs><xf numFmtId="14"/></cellXfs></styleSheet>';
  const cells = [1, 59, 60, 61, 45000.99999999999].map((serial) => `<c><v>${serial}</v></c>`).join("");
  expect(rowsOf(`<row>${cells}</row>`, { "xl/styles.xml": styles })).toEqual([
    ["1900-01-01", "1900-02-28", "1900-02-29", "1900-03-01", "2023-03-16"],
  ]);
});

it("trusts a formula's stored 0 unless the workbook waits to be computed", () => {
  const row = '<row><c><f>1-1</f><v>0</v></c><c><f t="shared" si="0"/></c></row>';
  const computed = Buffer.from(parts["xl/workbook.xml"]).toString().replace(' fullCalcOnLoad="1"', "");
  expect(rowsOf(row)).toEqual([["=1-1", "=(shared formula)"]]);
  expect(rowsOf(row, { "xl/workbook.xml": computed })).toEqual([[0, "=(shared formula)"]]);
});

it("fills no rectangle for a stray cell, and limits the cells that it does fill", () => {
  const rows = rowsOf('<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>2</v></c></row>');
  expect([rows.length, rows[0], rows[1], rows[1048575][16383]]).toEqual([1048576, [1], [], 2]);
  const wide = Array.from(
    { length: XLSX_LIMITS.cells / 16384 + 1 },
    (_, k) => `<c r="XFD${k + 1}"><v>1</v></c>`,
  );
  expect(() => rowsOf(`<row>${wide.join("")}</row>`)).toThrow(`limit of ${XLSX_LIMITS.cells} cells`);
});

it("refuses a sheet by its declared size, and reads the one beside it", () => {
  const bytes = bytesOf("xlsxwriter.xlsx");
  bytes.writeUInt32LE(XLSX_LIMITS.sheetBytes + 1, bytes.lastIndexOf(SHEET) - 46 + 24);
  const [first, second] = workbookSheets(bytes, "a.xlsx");
  expect(first.rows).toThrow(LimitError);
  expect(second.rows()[0][0]).toBe(3);
});

const compound = (stream: string) =>
  Buffer.concat([Buffer.from("d0cf11e0", "hex"), Buffer.from(stream, "utf16le")]);

it.each([
  ["encrypted", compound("EncryptedPackage")],
  ["Excel 97-2003", compound("Workbook")],
  ["not an Excel", Buffer.from("a,b\n1,2\n")],
  ["OpenDocument", zipSync({ "content.xml": strToU8("<a/>") })],
  ["cut short", bytesOf("openpyxl.xlsx").subarray(0, 2000)],
  ["not valid XML", withParts({ [SHEET]: "<worksheet><sheetData><row>" })],
  ["no value of its type", withParts({ [SHEET]: sheet('<row><c t="s"><v>99</v></c></row>') })],
  ["outside Excel's grid", withParts({ [SHEET]: sheet('<row><c r="A99999999"><v>1</v></c></row>') })],
])("refuses a file with the cause: %s", (cause, bytes) => {
  expect(() => firstRows(bytes)).toThrow(FileError);
  expect(() => firstRows(bytes)).toThrow(new RegExp(`^a.xlsx: .*${cause}`));
});
