/** Runs in the bridge's thread, as hyparquet is asynchronous and ESM only. */
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import {
  type ColumnChunk,
  type Compressors,
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
  type SchemaTree,
} from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { getSchemaPath } from "hyparquet/src/schema.js";
import { decompressLz4, decompressLz4Raw, decompressZstd } from "hyparquet-compressors";
import { LimitError, QuasinormError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { crc32, damaged, take, viewOf } from "./bytes.js";
import { type CodedColumn, PARQUET_LIMITS } from "./parquet.js";
import { CellCollector, cellReader, isPlainNumber, jsonCell, NESTED_PARSERS } from "./parquet-cells.js";
import { pandasMetadata, withPandasIndex } from "./parquet-pandas.js";
import { checkRuns } from "./parquet-runs.js";

/** The library fails on the empty block that a column of nulls has. */
const bareLz4 = (input: Uint8Array, length: number): Uint8Array =>
  length ? decompressLz4Raw(input, length) : new Uint8Array();

/** Hadoop frames its blocks and fastparquet does not, and the library can take a bare block for a frame. */
function framedOrBareLz4(input: Uint8Array, length: number): Uint8Array {
  try {
    return decompressLz4(input, length);
  } catch {
    return bareLz4(input, length);
  }
}

/** Node's decoders stop at the declared length, and check what checksums there are. hyparquet has Snappy. */
const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: Math.max(length, 1) }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: Math.max(length, 1) }),
  ZSTD: (input) => decompressZstd(input),
  LZ4: framedOrBareLz4,
  LZ4_RAW: bareLz4,
};

async function blamingTheFile<Result>(
  part: string,
  path: string,
  action: () => Result,
): Promise<Awaited<Result>> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof QuasinormError) throw error;
    throw damaged(path, `${part} does not decode (${(error as Error).message})`);
  }
}

const footerOf = (bytes: Uint8Array): FileMetaData => parquetMetadata(bytes, { geoparquet: false });

function describedBy(chunk: ColumnChunk, path: string): NonNullable<ColumnChunk["meta_data"]> {
  if (chunk.crypto_metadata) throw new FileError(path, "has encrypted columns; save it without encryption");
  if (chunk.file_path) throw new FileError(path, "only describes other Parquet files; read one of those");
  if (!chunk.meta_data) throw damaged(path, "a column has no description");
  if (chunk.meta_data.codec === "LZO")
    throw new FileError(path, "is compressed with LZO, which is not read; save it with Snappy or Zstandard");
  return chunk.meta_data;
}

/** Checks the limits, and gives a measure of the work in bytes. */
export function measure(footer: Uint8Array, path: string): Promise<number> {
  return blamingTheFile("its footer", path, () => {
    const { schema, row_groups, num_rows } = footerOf(footer);
    const leaves = schema.slice(1).filter(({ num_children }) => !num_children);
    let [rows, values, otherValues, unpackedBytes] = [0, 0, 0, 0];
    const count = (declared: bigint) => {
      if (!(declared >= 0)) throw damaged(path, `its footer declares a size of ${declared}`);
      return Number(declared);
    };
    for (const group of row_groups) {
      rows += count(group.num_rows);
      for (const [k, chunk] of group.columns.entries()) {
        const { num_values, total_uncompressed_size, path_in_schema } = describedBy(chunk, path);
        const held = Math.max(count(num_values), count(group.num_rows));
        values += held;
        if (path_in_schema.length > 1 || !isPlainNumber(leaves[k])) otherValues += held;
        unpackedBytes += count(total_uncompressed_size);
      }
    }
    const check = (found: number, limit: number, what: string) => {
      if (found > limit) throw new LimitError(path, `holds ${found} ${what}, past the limit of ${limit}`);
    };
    check(Math.max(values, rows, count(num_rows)), PARQUET_LIMITS.values, "values");
    check(otherValues, PARQUET_LIMITS.otherValues, "values other than plain numbers");
    check(unpackedBytes, PARQUET_LIMITS.unpackedBytes, "unpacked bytes");
    if (leaves.length && rows !== Number(num_rows))
      throw damaged(path, `its row groups hold ${rows} rows, not ${num_rows}`);
    return unpackedBytes + 8 * otherValues + values;
  });
}

/** hyparquet trusts each page's header and skips its checksum, so the limits hold only if pages match the footer. */
function checkPages(
  bytes: Uint8Array,
  chunk: ColumnChunk,
  schema: SchemaElement[],
  column: string,
  path: string,
): void {
  const described = describedBy(chunk, path);
  const start = Number(described.dictionary_page_offset || described.data_page_offset);
  const pages = take(bytes, start, Number(described.total_compressed_size), column, path);
  const reader = { view: viewOf(pages), offset: 0 };
  const schemaPath = getSchemaPath(schema, described.path_in_schema);
  let [values, size] = [0, 0];
  while (values < described.num_values) {
    const header = parquetHeader(reader);
    const page = take(pages, reader.offset, header.compressed_page_size, `a page of ${column}`, path);
    const held = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    const entries = header.dictionary_page_header?.num_values ?? 0;
    reader.offset += page.length;
    values += held;
    size += header.uncompressed_page_size;
    const fits =
      Math.min(held, header.compressed_page_size, header.uncompressed_page_size) >= 0 &&
      entries <= 8 * header.uncompressed_page_size &&
      values <= described.num_values &&
      size <= described.total_uncompressed_size;
    if (!fits) throw damaged(path, `the pages of ${column} do not match the footer`);
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(page))
      throw damaged(path, `a page of ${column} fails its checksum`);
    checkRuns(page, header, { schemaPath, codec: described.codec, compressors: COMPRESSORS });
  }
}

const elementsOf = ({ element, children }: SchemaTree): SchemaElement[] => [
  element,
  ...children.flatMap(elementsOf),
];

/** Without annotations, values come as they are stored. */
const bare = (element: SchemaElement): SchemaElement => ({
  ...element,
  converted_type: undefined,
  logical_type: undefined,
});

const isUnsupported = ({ converted_type }: SchemaElement): boolean =>
  converted_type === "INTERVAL" || converted_type === "BSON";

/** @param metadata Describes the file as if `field` were its only column. */
async function cellsOf(
  bytes: Uint8Array,
  metadata: FileMetaData,
  field: SchemaTree,
  numpyType: string | undefined,
  path: string,
): Promise<CodedColumn["cells"]> {
  const { element } = field;
  const column = `column ${JSON.stringify(element.name)}`;
  const isNested = field.children.length > 0 || element.repetition_type === "REPEATED";
  // hyparquet would round a flat column's decimals and times.
  const stored = elementsOf(field).map((part) => (!isNested || isUnsupported(part) ? bare(part) : part));
  const schema = [{ ...metadata.schema[0], num_children: 1 }, ...stored];
  const toCell = isNested ? jsonCell : cellReader(element, numpyType);
  const rows = Number(metadata.num_rows);
  const collector = new CellCollector(rows);
  await blamingTheFile(column, path, async () => {
    for (const group of metadata.row_groups) {
      if (!group.num_rows) continue;
      for (const chunk of group.columns) checkPages(bytes, chunk, schema, column, path);
      const pieces: ArrayLike<unknown>[] = [];
      await parquetRead({
        file: bytes.buffer as ArrayBuffer,
        metadata: { ...metadata, schema, row_groups: [group], num_rows: group.num_rows },
        compressors: COMPRESSORS,
        parsers: NESTED_PARSERS,
        utf8: isNested,
        onChunk: ({ columnData }) => pieces.push(columnData),
      });
      const found = pieces.reduce((sum, { length }) => sum + length, 0);
      if (found !== Number(group.num_rows))
        throw damaged(path, `${column} has ${found} values for ${group.num_rows} rows`);
      for (const piece of pieces) {
        for (let k = 0; k < piece.length; k++) collector.add(piece[k] === null ? null : toCell(piece[k]));
      }
    }
  });
  return collector.finish(element);
}

export async function decode(
  bytes: Uint8Array,
  path: string,
): Promise<{ rows: number; columns: CodedColumn[] }> {
  const metadata = footerOf(bytes);
  const fields = await blamingTheFile("its schema", path, () => parquetSchema(metadata).children);
  const pandas = pandasMetadata(metadata.key_value_metadata?.find(({ key }) => key === "pandas")?.value);
  const numpyTypes = new Map(pandas?.columns.map(({ field_name, numpy_type }) => [field_name, numpy_type]));
  const columns: CodedColumn[] = [];
  let first = 0;
  // Columns are found by position, as two may have one name.
  for (const field of fields) {
    const leaves = elementsOf(field).filter(({ num_children }) => !num_children).length;
    const row_groups = metadata.row_groups.map((group) => ({
      ...group,
      columns: group.columns.slice(first, first + leaves),
    }));
    first += leaves;
    columns.push({
      name: field.element.name,
      cells: await cellsOf(
        bytes,
        { ...metadata, row_groups },
        field,
        numpyTypes.get(field.element.name),
        path,
      ),
    });
  }
  const rows = Number(metadata.num_rows);
  return { rows, columns: withPandasIndex(columns, rows, pandas) };
}
