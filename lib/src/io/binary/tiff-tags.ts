import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { damaged, latin1, take } from "./bytes.js";

/** Directories of a TIFF file: its pages with their thumbnails. All are visited to count the pages. */
export const TIFF_DIRECTORIES = 2 ** 16;

export const TAGS = {
  subfileFlags: 254,
  subfileType: 255,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  software: 305,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  subdirectories: 330,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  imageDepth: 32997,
  noData: 42113,
} as const;

export type Tag = keyof typeof TAGS;

/** Bytes in a value, for each field type that holds integers or text. */
const TYPE_SIZES: Record<number, number | undefined> = {
  1: 1,
  2: 1,
  3: 2,
  4: 4,
  6: 1,
  7: 1,
  8: 2,
  9: 4,
  13: 4,
  16: 8,
  17: 8,
  18: 8,
};
/** More than any file has. It bounds the search for a tag. */
const MOST_TAGS = 4096;
const MOST_VALUES = 2 ** 24;

/**
 * The tags of one image in a TIFF file or an EXIF block, each read when it is asked for. utif2's own reader
 * has no BigTIFF, and never returns from directories that form a loop.
 */
export class TiffDirectory {
  readonly littleEndian: boolean;
  /** Bytes in an offset. */
  private readonly word: number;
  private readonly entries: Uint8Array;
  private readonly nextAt: number;

  /** The first directory, unless `at` says where another is. */
  constructor(
    readonly file: Uint8Array,
    readonly path: string,
    at?: number,
  ) {
    const signature = latin1(file, 0, 4);
    if (!["II*\0", "MM\0*", "II+\0", "MM\0+"].includes(signature))
      throw new FileError(path, "is not a TIFF file");
    this.littleEndian = signature[0] === "I";
    this.word = signature.includes("+") ? 8 : 4;
    const start = at ?? this.integer(take(file, this.word, this.word, "the header", path), 0, this.word);
    const countBytes = this.word === 8 ? 8 : 2;
    const count = this.integer(take(file, start, countBytes, "a directory", path), 0, countBytes);
    if (start < 8 || count > MOST_TAGS) throw damaged(path, `there is no TIFF directory at byte ${start}`);
    this.entries = take(file, start + countBytes, count * (4 + 2 * this.word), "a directory", path);
    this.nextAt = start + countBytes + this.entries.length;
  }

  /** Where the next directory is, or 0 after the last. */
  get next(): number {
    return this.integer(take(this.file, this.nextAt, this.word, "a directory", this.path), 0, this.word);
  }

  bytes(tag: Tag): Uint8Array | undefined {
    return this.field(tag)?.data;
  }

  /** The start of the text; empty if the tag is absent. */
  text(tag: Tag): string {
    return latin1(this.bytes(tag) ?? new Uint8Array(), 0, 1024);
  }

  /** Empty if the tag is absent. */
  numbers(tag: Tag): number[] {
    const field = this.field(tag);
    if (!field) return [];
    const { data, size } = field;
    if (data.length / size > MOST_VALUES)
      throw damaged(this.path, `its tag ${TAGS[tag]} has too many values`);
    return Array.from({ length: data.length / size }, (_, k) => this.integer(data, k * size, size));
  }

  number(tag: Tag, fallback = 0): number {
    const field = this.field(tag);
    return field?.data.length ? this.integer(field.data, 0, field.size) : fallback;
  }

  private integer(bytes: Uint8Array, at: number, size: number): number {
    let value = 0;
    for (let k = 0; k < size; k++) value = 256 * value + bytes[at + (this.littleEndian ? size - 1 - k : k)];
    return value;
  }

  private field(tag: Tag): { data: Uint8Array; size: number } | undefined {
    const { entries, word, path } = this;
    const code = TAGS[tag];
    for (let at = 0; at < entries.length; at += 4 + 2 * word) {
      if (this.integer(entries, at, 2) !== code) continue;
      const size = TYPE_SIZES[this.integer(entries, at + 2, 2)];
      if (!size) throw damaged(path, `its tag ${code} has the wrong type`);
      const length = size * this.integer(entries, at + 4, word);
      const valueAt = at + 4 + word;
      if (length <= word) return { data: entries.subarray(valueAt, valueAt + length), size };
      return {
        data: take(this.file, this.integer(entries, valueAt, word), length, `its tag ${code}`, path),
        size,
      };
    }
    return undefined;
  }
}

export function tiffDirectories(bytes: Uint8Array, path: string): TiffDirectory[] {
  const directories = [new TiffDirectory(bytes, path)];
  const seen = new Set<number>();
  for (let at = directories[0].next; at; at = directories[directories.length - 1].next) {
    if (seen.has(at)) throw damaged(path, "its directories form a loop");
    if (directories.length === TIFF_DIRECTORIES) {
      throw new LimitError(path, `holds more images than the limit of ${TIFF_DIRECTORIES}`);
    }
    seen.add(at);
    directories.push(new TiffDirectory(bytes, path, at));
  }
  return directories;
}
