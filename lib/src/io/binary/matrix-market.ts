import { checkDenseSize } from "../../core/validate.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import type { Variable } from "../contents.js";
import { checkSparseSize, fromColumnMajor, refused } from "./assemble.js";
import { Fields } from "./fields.js";

/** The factor from an entry to its mirror image. */
const MIRRORS: Record<string, number> = { general: 0, symmetric: 1, "skew-symmetric": -1, hermitian: 1 };

interface Header {
  readonly sparse: boolean;
  readonly field: string;
  readonly mirror: number;
  readonly rows: number;
  readonly columns: number;
  /** Entries in the file. */
  readonly count: number;
}

function readHeader(fields: Fields): Header {
  if (!/^%%?MatrixMarket$/i.test(fields.word()))
    throw fields.error("a Matrix Market file starts with %%MatrixMarket");
  const choose = (what: string, choices: string[]) => {
    const word = fields.word().toLowerCase();
    if (choices.includes(word)) return word;
    throw fields.error(
      `the ${what} must be ${choices.join(" or ")}, but is ${JSON.stringify(word.slice(0, 40))}`,
    );
  };
  choose("object", ["matrix"]);
  const sparse = choose("format", ["array", "coordinate"]) === "coordinate";
  const field = choose("field", [
    "real",
    "double",
    "integer",
    "unsigned-integer",
    "complex",
    ...(sparse ? ["pattern"] : []),
  ]);
  const symmetry = choose("symmetry", Object.keys(MIRRORS));
  const mirror = MIRRORS[symmetry];
  fields.endLine();
  fields.seekField();
  const rows = fields.integer("the number of rows", 0);
  const columns = fields.integer("the number of columns", 0);
  const denseCount = mirror ? (rows * (rows + mirror)) / 2 : rows * columns;
  const count = sparse ? fields.integer("the number of entries", 0) : denseCount;
  fields.endLine();
  if (mirror && rows !== columns) throw fields.error(`a ${symmetry} matrix cannot be ${rows} × ${columns}`);
  return { sparse, field, mirror, rows, columns, count };
}

function checkRoom(fields: Fields, count: number, fieldsPerEntry: number): void {
  if (2 * fieldsPerEntry * count > fields.bytesLeft) {
    throw fields.error(`${count} entries are promised, but only ${fields.bytesLeft} bytes follow`);
  }
}

function seekEntry(fields: Fields, done: number, count: number): void {
  if (!fields.seekField()) throw fields.error(`the file ends after ${done} of its ${count} entries`);
}

function valueReader(fields: Fields, field: string): () => number {
  if (field === "pattern") return () => 1;
  if (field.endsWith("integer")) return () => fields.integer("the value", Number.MIN_SAFE_INTEGER);
  return () => fields.number("the value");
}

function readArray(
  fields: Fields,
  { field, mirror, rows, columns, count }: Header,
  path: string,
): DenseMatrix {
  checkDenseSize(path, rows, columns);
  checkRoom(fields, count, 1);
  const value = valueReader(fields, field);
  const values = new Float64Array(rows * columns);
  for (let j = 0, done = 0; done < count; j++) {
    for (let i = mirror ? j + Number(mirror < 0) : 0; i < rows; i++) {
      seekEntry(fields, done++, count);
      values[j * rows + i] = value();
      if (mirror) values[i * rows + j] = mirror * values[j * rows + i];
      fields.endLine();
    }
  }
  return fromColumnMajor(rows, columns, values);
}

function readCoordinates(
  fields: Fields,
  { field, mirror, rows, columns, count }: Header,
  path: string,
): SparseMatrix {
  const room = mirror ? 2 * count : count;
  checkSparseSize(path, rows, columns, room);
  checkRoom(fields, count, field === "pattern" ? 2 : 3);
  const value = valueReader(fields, field);
  const [rowIndices, columnIndices, values] = [
    new Int32Array(room),
    new Int32Array(room),
    new Float64Array(room),
  ];
  let stored = 0;
  const store = (i: number, j: number, entry: number) => {
    rowIndices[stored] = i;
    columnIndices[stored] = j;
    values[stored++] = entry;
  };
  for (let done = 0, triangle = 0; done < count; done++) {
    seekEntry(fields, done, count);
    const i = fields.integer("the row", 1, rows) - 1;
    const j = fields.integer("the column", 1, columns) - 1;
    const entry = value();
    fields.endLine();
    store(i, j, entry);
    if (mirror < 0 && i === j && entry !== 0)
      throw fields.error("a skew-symmetric matrix has zeros on its diagonal");
    if (!mirror || i === j) continue;
    // Mirroring both triangles would double every entry.
    triangle ||= Math.sign(i - j);
    if (triangle !== Math.sign(i - j)) {
      throw fields.error(
        'there are entries on both sides of the diagonal; keep one side, or declare "general"',
      );
    }
    store(j, i, mirror * entry);
  }
  return SparseMatrix.fromTriplets({
    rows,
    columns,
    rowIndices: rowIndices.subarray(0, stored),
    columnIndices: columnIndices.subarray(0, stored),
    values: values.subarray(0, stored),
  });
}

/** The one nameless matrix of a Matrix Market file. */
export function matrixMarketVariables(bytes: Uint8Array, path: string): Variable[] {
  const { sparse, field, rows, columns } = readHeader(new Fields(bytes, path));
  const description = `${rows} × ${columns} ${sparse ? "sparse " : ""}${field}`;
  if (field === "complex")
    return [refused("", description, "save its real and imaginary parts as two files", path)];
  const read = () => {
    const fields = new Fields(bytes, path);
    const header = readHeader(fields);
    const matrix = (sparse ? readCoordinates : readArray)(fields, header, path);
    if (fields.seekField()) throw fields.error(`there are more entries than the ${header.count} promised`);
    return matrix;
  };
  return [{ name: "", description, readable: true, read }];
}
