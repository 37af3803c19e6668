import type { CompressionCodec, Compressors, DataReader, PageHeader, SchemaTree } from "hyparquet";
import { decompressPage } from "hyparquet/src/datapage.js";
import { readRleBitPackedHybrid } from "hyparquet/src/encoding.js";
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from "hyparquet/src/schema.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { viewOf } from "./bytes.js";

/** Writers pad the last run, DuckDB to 256 values. */
const PADDING = 2 ** 16;

export interface PageSource {
  readonly schemaPath: SchemaTree[];
  readonly codec: CompressionCodec;
  readonly compressors: Compressors;
}

function checkLengths({ view, offset }: DataReader, width: number, count: number): void {
  const reader = { view, offset };
  for (let seen = 0; seen < count && reader.offset < view.byteLength; ) {
    const header = readVarInt(reader);
    const [length, isPacked] = [header >>> 1, header & 1];
    seen += isPacked ? 8 * length : length;
    // hyparquet takes a byte even for an empty packed run.
    reader.offset += isPacked ? Math.max(length * width, 1) : Math.ceil(width / 8);
    if (seen > count + PADDING) throw new Error("a run of values is longer than its page");
  }
}

/** Passes over a page's levels, and counts those that are at their most. Version 1 stores their length first. */
function countLevels(reader: DataReader, most: number, count: number, length?: number): number {
  if (most === 0) return count;
  const width = 32 - Math.clz32(most);
  checkLengths({ ...reader, offset: reader.offset + (length === undefined ? 4 : 0) }, width, count);
  const levels = new Uint8Array(count);
  readRleBitPackedHybrid(reader, width, levels, length);
  let found = 0;
  for (let k = 0; k < count; k++) if (levels[k] === most) found++;
  return found;
}

/** hyparquet writes out a run however long it is, so one changed byte could take minutes and all of the heap. */
export function checkRuns(page: Uint8Array, header: PageHeader, source: PageSource): void {
  const { schemaPath, codec, compressors } = source;
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  const described = first ?? second;
  if (!described) return;
  const { num_values: count, encoding } = described;
  const sizes = second
    ? [count, second.repetition_levels_byte_length, second.definition_levels_byte_length]
    : [count];
  if (!sizes.every((value) => Number.isInteger(value) && value >= 0))
    throw new Error("a page's header lacks a size");
  const unpacked = (bytes: Uint8Array, length: number) => ({
    view: viewOf(decompressPage(bytes, length, codec, compressors)),
    offset: 0,
  });
  let reader = second ? { view: viewOf(page), offset: 0 } : unpacked(page, size);
  countLevels(reader, getMaxRepetitionLevel(schemaPath), count, second?.repetition_levels_byte_length);
  if (second) reader.offset = second.repetition_levels_byte_length;
  const defined = countLevels(
    reader,
    getMaxDefinitionLevel(schemaPath),
    count,
    second?.definition_levels_byte_length,
  );
  if (defined === 0 || !(encoding === "RLE" || encoding.endsWith("_DICTIONARY"))) return;
  if (second && second.is_compressed !== false)
    reader = unpacked(page.subarray(reader.offset), size - reader.offset);
  // Booleans start with their length in bytes, and a dictionary's indices with their width in bits.
  const width = encoding === "RLE" ? 1 : reader.view.getUint8(reader.offset);
  reader.offset += encoding === "RLE" ? 4 : 1;
  checkLengths(reader, width, defined);
}
