import { posix } from "node:path";
import { FileError } from "../file-error.js";
import type { Sheet } from "../grid.js";
import { checkUnpackedSize } from "../limits.js";
import { asBuffer, damaged, latin1 } from "./bytes.js";
import { type Book, sharedStrings, sheetRows } from "./xlsx-cells.js";
import { numberFormats } from "./xlsx-formats.js";
import { type Attributes, isTrue, localName, unescaped, visitXml } from "./xlsx-xml.js";
import { type ZipMember, zipMembers } from "./zip.js";

/** They keep a sheet within the default heap, and its reading within a few minutes. */
export const XLSX_LIMITS = {
  /** Unpacked bytes of a sheet together with the workbook's strings and styles (1 GiB). */
  sheetBytes: 2 ** 30,
  /** Cells of a sheet, counting the gaps before a row's last value. */
  cells: 2 ** 25,
} as const;

const SAVE_AGAIN = "save it as .xlsx or .csv";

/** By name in lower case, as the names in a package are compared. */
type Parts = Map<string, ZipMember>;

interface Relation {
  readonly id?: string;
  /** Such as "worksheet". Strict and transitional workbooks differ only in what comes before it. */
  readonly kind: string;
  readonly target: string;
}

function partsOf(bytes: Uint8Array, path: string): Parts {
  if (latin1(bytes, 0, 4) === "\xd0\xcf\x11\xe0") {
    const isEncrypted = asBuffer(bytes).includes("EncryptedPackage", 0, "utf16le");
    if (isEncrypted) throw new FileError(path, "is encrypted; save it without a password");
    throw new FileError(path, `is in the format of Excel 97-2003 (.xls), which is not read; ${SAVE_AGAIN}`);
  }
  if (latin1(bytes, 0, 2) !== "PK") throw new FileError(path, "is not an Excel .xlsx workbook");
  if (!asBuffer(bytes).includes("PK\x05\x06", 0, "latin1")) throw damaged(path, "it has no zip directory");
  const keyOf = (name: string) => name.replaceAll("\\", "/").replace(/^\//, "").toLowerCase();
  return new Map(zipMembers(bytes, path).map((member) => [keyOf(member.name), member]));
}

function checkBytes(what: string, parts: (ZipMember | undefined)[], path: string): void {
  const size = parts.reduce((sum, part) => sum + (part?.size ?? 0), 0);
  checkUnpackedSize(path, size, XLSX_LIMITS.sheetBytes, what);
}

/** The attributes of each element of a part that has one of the names. */
function elementsOf(part: ZipMember, names: string[], path: string): Attributes[][] {
  checkBytes(part.name, [part], path);
  const found = names.map((): Attributes[] => []);
  visitXml(part, { open: (name, attributes) => found[names.indexOf(name)]?.push(attributes) }, path);
  return found;
}

function relationsOf(parts: Parts, source: string, path: string): Relation[] {
  const { dir, base } = posix.parse(source);
  const part = parts.get(posix.join(dir, "_rels", `${base}.rels`));
  if (!part) return [];
  return elementsOf(part, ["Relationship"], path)[0].map(({ Id, Type = "", Target = "" }) => ({
    id: Id,
    kind: posix.basename(Type),
    target: posix.resolve("/", dir, Target.replaceAll("\\", "/")).slice(1).toLowerCase(),
  }));
}

function workbookName(parts: Parts, path: string): string {
  const main = relationsOf(parts, "", path).find(({ kind }) => kind === "officeDocument");
  const name = main?.target ?? "xl/workbook.xml";
  const other = name.endsWith(".bin")
    ? "a binary workbook (.xlsb)"
    : parts.has("content.xml") && !main && "an OpenDocument file";
  if (other) throw new FileError(path, `is ${other}, which is not read; ${SAVE_AGAIN}`);
  if (!parts.has(name) || /^(word|ppt)\//.test(name))
    throw new FileError(path, "is a zip archive, but not an Excel .xlsx workbook");
  return name;
}

/** The worksheets of an .xlsx or .xlsm file. A sheet is unpacked only when its rows are asked for. */
export function workbookSheets(bytes: Uint8Array, path: string): Sheet[] {
  const parts = partsOf(bytes, path);
  const partAt = (name: string): ZipMember => {
    const part = parts.get(name);
    if (!part) throw damaged(path, `its part ${name} is missing`);
    return part;
  };
  const workbook = workbookName(parts, path);
  const relations = relationsOf(parts, workbook, path);
  const [sheets, properties, calculation] = elementsOf(
    partAt(workbook),
    ["sheet", "workbookPr", "calcPr"],
    path,
  );
  const targetOf = (wanted: string) => relations.find(({ kind }) => kind === wanted)?.target;
  // A workbook without text may name strings that it lacks. Without its styles, dates would pass as numbers.
  const strings = parts.get(targetOf("sharedStrings") ?? "xl/sharedstrings.xml");
  const stylesName = targetOf("styles");
  const styles = stylesName ? partAt(stylesName) : parts.get("xl/styles.xml");
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  let book: Book | undefined;

  return sheets.flatMap((attributes) => {
    const name = unescaped(attributes.name ?? "");
    const id = Object.entries(attributes).find(([key]) => localName(key) === "id")?.[1];
    // Excel lists the macro modules of old workbooks as sheets with an empty id.
    if (id === "") return [];
    const relation = byId.get(id);
    if (!relation) throw damaged(path, `sheet ${JSON.stringify(name)} has no part`);
    if (relation.kind !== "worksheet") return [];
    const rows = () => {
      const part = partAt(relation.target);
      checkBytes(`sheet ${JSON.stringify(name)}`, [part, strings, styles], path);
      book ??= {
        path,
        strings: strings ? sharedStrings(strings, path) : [],
        formats: styles ? numberFormats(styles, path) : [],
        from1904: properties.some(({ date1904 }) => isTrue(date1904)),
        uncomputed: calculation.some(({ fullCalcOnLoad }) => isTrue(fullCalcOnLoad)),
        cellLimit: XLSX_LIMITS.cells,
      };
      return sheetRows(part, name, book);
    };
    return [{ name, hidden: (attributes.state ?? "visible") !== "visible", rows }];
  });
}
