import { LimitError } from "../../core/errors.js";
import { asBuffer, latin1 } from "./bytes.js";

/** Blocks in a bzip2 file: three times as many as the largest file needs at the smallest block size. */
export const BZIP2_BLOCKS = 2 ** 16;

/** The 48 bits that start a block, which need not start a byte. */
const BLOCK_MARK = 0x314159265359n;

export interface Bzip2Block {
  /** The byte at which the block's stream starts. */
  readonly stream: number;
  /** The bits of the file at which the block starts, and by which it has ended. */
  readonly start: number;
  readonly end: number;
  readonly checksum: number;
  /** The stream's block size. Its last block need not be full, and counts only as far as it points into itself. */
  readonly declared: number;
}

export const startsStream = (bytes: Uint8Array, at: number): boolean =>
  at >= 0 && /^BZh[1-9]$/.test(latin1(bytes, at, at + 4));

function bitsAt(buffer: Buffer, bit: number, count: number): bigint {
  const word = buffer.readBigUInt64BE(Math.floor(bit / 8));
  return BigInt.asUintN(count, word >> BigInt(64 - count - (bit % 8)));
}

/** Finds the blocks by their marks, as bzip2recover does, with nothing unpacked. */
export function bzip2Blocks(bytes: Uint8Array, path: string): Bzip2Block[] {
  const buffer = asBuffer(bytes);
  const starts: number[] = [];
  for (let shift = 0; shift < 8; shift++) {
    const shifted = Buffer.alloc(8);
    shifted.writeBigUInt64BE(BLOCK_MARK << BigInt(16 - shift));
    const whole = shifted.subarray(1, 6);
    for (
      let at = buffer.indexOf(whole, 5);
      at > 0 && at + 18 <= buffer.length;
      at = buffer.indexOf(whole, at + 1)
    ) {
      const start = 8 * (at - 1) + shift;
      if (bitsAt(buffer, start, 48) === BLOCK_MARK && starts.push(start) > BZIP2_BLOCKS) {
        throw new LimitError(path, `holds more bzip2 blocks than the limit of ${BZIP2_BLOCKS}`);
      }
    }
  }
  starts.sort((a, b) => a - b);
  const isFirst = (start: number) => start % 8 === 0 && startsStream(bytes, start / 8 - 4);
  let stream = 0;
  return starts.map((start, k) => {
    if (isFirst(start)) stream = start / 8 - 4;
    const end = starts[k + 1] ?? 8 * bytes.length;
    const full = 100_000 * (bytes[stream + 3] - 0x30);
    const isLast = k + 1 === starts.length || isFirst(end);
    const declared = isLast ? Math.min(Number(bitsAt(buffer, start + 81, 24)), full) : full;
    return { stream, start, end, checksum: Number(bitsAt(buffer, start + 48, 32)), declared };
  });
}
