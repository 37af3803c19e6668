import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { loadLibrary } from "../library.js";
import { checkUnpackedSize, FILE_LIMITS } from "../limits.js";
import { damaged } from "./bytes.js";
import { type Bzip2Block, bzip2Blocks, startsStream } from "./bzip2-blocks.js";

/** A block that is packed into fewer bytes may hold 46 MB, and is measured before any output is kept. */
const DENSE_BLOCK_BYTES = 2 ** 14;
/** A full block unpacks to at least this share of its declared size, since four equal bytes take five. */
const LEAST_FILL = 0.79;
/** Output is kept in pieces, so that growing it copies nothing. */
const PIECE_BYTES = 2 ** 16;

interface Sink {
  writeByte(byte: number): void;
}

interface SeekBzip {
  decode(input: Source, output: Sink): void;
  decodeBlock(input: Source, bit: number, output: Sink): void;
}

/** seek-bzip's own source reads zeros past the end, and so takes some cut files for whole ones. */
class Source {
  at = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly path: string,
  ) {}

  readByte(): number {
    if (this.at >= this.bytes.length) throw damaged(this.path, "its bzip2 data ends early");
    return this.bytes[this.at++];
  }

  read(target: Uint8Array, start: number, length: number): number {
    for (let k = 0; k < length; k++) target[start + k] = this.readByte();
    return length;
  }

  seek(at: number): void {
    this.at = at;
  }
}

class Output implements Sink {
  private readonly pieces: Uint8Array[] = [];
  private piece = new Uint8Array();
  private used = 0;
  private before = 0;

  constructor(
    private readonly most: number,
    private readonly tooLong: () => Error,
  ) {}

  writeByte(byte: number): void {
    if (this.used === this.piece.length) {
      if (this.before + this.used >= this.most) throw this.tooLong();
      this.before += this.used;
      this.piece = new Uint8Array(Math.min(PIECE_BYTES, this.most - this.before));
      this.pieces.push(this.piece);
      this.used = 0;
    }
    this.piece[this.used++] = byte;
  }

  bytes(): Uint8Array {
    const { buffer, byteOffset, length } = Buffer.concat(this.pieces, this.before + this.used);
    return new Uint8Array(buffer, byteOffset, length);
  }
}

function withLibrary(path: string, action: (library: SeekBzip) => void): void {
  const library = loadLibrary<SeekBzip>("seek-bzip");
  try {
    action(library);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw damaged(
      path,
      `its bzip2 data ${/CRC/.test(error.message) ? "fails its checksum" : "does not unpack"}`,
    );
  }
}

/** Whether the dense blocks alone hold more than `most` bytes. Equal blocks, as of zeros, are counted once. */
function denseBlocksExceed(bytes: Uint8Array, blocks: Bzip2Block[], most: number, path: string): boolean {
  const sizes = new Map<number, number>();
  let total = 0;
  for (const { stream, start, end, checksum } of blocks) {
    if (end - start > 8 * DENSE_BLOCK_BYTES) continue;
    let size = sizes.get(checksum) ?? 0;
    if (!size) {
      const source = new Source(bytes.subarray(stream), path);
      withLibrary(path, (library) =>
        library.decodeBlock(source, start - 8 * stream, { writeByte: () => size++ }),
      );
      sizes.set(checksum, size);
    }
    total += size;
    if (total > most) return true;
  }
  return false;
}

function unpack(
  bytes: Uint8Array,
  blocks: Bzip2Block[],
  most: number,
  tooLong: () => Error,
  path: string,
): Uint8Array {
  if (denseBlocksExceed(bytes, blocks, most, path)) throw tooLong();
  const source = new Source(bytes, path);
  const output = new Output(most, tooLong);
  withLibrary(path, (library) => {
    do library.decode(source, output);
    while (startsStream(bytes, source.at));
  });
  // Zeros are a tape's padding. Anything else may be a stream whose start is damaged.
  if (bytes.subarray(source.at).some(Boolean)) throw damaged(path, "other data follows its bzip2 data");
  return output.bytes();
}

/** Every stream of a bzip2 file. The format declares no size, so its length and its blocks stand in for one. */
export function bunzip(bytes: Uint8Array, path: string, mostBytes: number): Uint8Array {
  if (!startsStream(bytes, 0)) throw new FileError(path, "is not a bzip2 file");
  const limit = `the limit of ${mostBytes} bytes`;
  // bzip2 lengthens what it cannot shrink by no more than this.
  if (bytes.length > 1.01 * mostBytes + 600) {
    throw new LimitError(path, `its ${bytes.length} packed bytes are already past ${limit}`);
  }
  const blocks = bzip2Blocks(bytes, path);
  const declared = blocks.reduce((sum, block) => sum + block.declared, 0);
  if (LEAST_FILL * declared > mostBytes) {
    throw new LimitError(
      path,
      `its ${blocks.length} bzip2 blocks stand for ${declared} bytes or more, past ${limit}`,
    );
  }
  return unpack(bytes, blocks, mostBytes, () => new LimitError(path, `unpacks to more than ${limit}`), path);
}

/** Exactly `size` bytes, where an archive declares it. */
export function bunzipExactly(bytes: Uint8Array, size: number, path: string): Uint8Array {
  checkUnpackedSize(path, size, FILE_LIMITS.fileBytes);
  const tooLong = () => damaged(path, "compressed data is longer than it declares");
  const content = unpack(bytes, bzip2Blocks(bytes, path), size, tooLong, path);
  if (content.length !== size)
    throw damaged(path, `compressed data holds ${content.length} bytes, not ${size}`);
  return content;
}

/** The first `wanted` bytes, or all if there are fewer; not checksummed. */
export function bunzipStart(bytes: Uint8Array, wanted: number, path: string): Uint8Array {
  const enough = new Error("enough is unpacked");
  const output = new Output(wanted, () => enough);
  try {
    withLibrary(path, (library) => library.decode(new Source(bytes, path), output));
  } catch (error) {
    if (error !== enough) throw error;
  }
  return output.bytes();
}
