import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { FILE_LIMITS } from "../limits.js";
import { asBuffer, crc32, damaged, inflate, inflateStart, take } from "./bytes.js";
import { bunzipExactly, bunzipStart } from "./bzip2.js";
import { zipName } from "./zip-names.js";

const STORED = 0;
const DEFLATED = 8;
const BZIP2 = 12;
const OTHER_METHODS: Record<number, string | undefined> = {
  9: "Deflate64",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};
/** The system that made a member, and the kind in its mode. A link holds only the name of its target. */
const [UNIX, LINK_MODE] = [3, 0o12];
const ZIP64_EXTENSION = 1;
const UNICODE_EXTENSION = 0x7075;
/** A 32-bit field with this value is found in the zip64 extension. */
const IN_ZIP64 = 0xffffffff;

export interface ZipMember {
  readonly name: string;
  readonly size: number;
  /** At least the first `wanted` bytes, if there are that many; not checksummed. */
  start(wanted: number): Uint8Array;
  load(): Uint8Array;
}

function record(bytes: Uint8Array, at: number, length: number, signature: number, path: string): Buffer {
  const found = asBuffer(take(bytes, at, length, "a zip record", path));
  if (found.readUInt32LE(0) !== signature) throw damaged(path, `there is no zip record at byte ${at}`);
  return found;
}

function directoryOf(bytes: Uint8Array, path: string): { count: number; start: number; size: number } {
  const buffer = asBuffer(bytes);
  const at = bytes.length < 22 ? -1 : buffer.lastIndexOf("PK\x05\x06", bytes.length - 22, "latin1");
  if (at < 0) throw new FileError(path, "is not a zip archive, or is cut short: it has no zip directory");
  if (at < 20 || buffer.readUInt32LE(at - 20) !== 0x07064b50) {
    const end = buffer.subarray(at);
    return { count: end.readUInt16LE(10), size: end.readUInt32LE(12), start: end.readUInt32LE(16) };
  }
  const end = record(bytes, Number(buffer.readBigUInt64LE(at - 12)), 56, 0x06064b50, path);
  const [count, size, start] = [32, 40, 48].map((offset) => Number(end.readBigUInt64LE(offset)));
  return { count, size, start };
}

/** Empty if the member has no such extension. */
function extensionOf(extra: Buffer, id: number): Buffer {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) === id) return extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
  }
  return extra.subarray(0, 0);
}

/** The size, the compressed size and the offset of a member. */
function extentOf(entry: Buffer, zip64: Buffer, path: string): number[] {
  let at = -8;
  return [24, 20, 42].map((offset) => {
    if (entry.readUInt32LE(offset) !== IN_ZIP64) return entry.readUInt32LE(offset);
    at += 8;
    return Number(asBuffer(take(zip64, at, 8, "a zip64 size", path)).readBigUInt64LE());
  });
}

function memberOf(
  bytes: Uint8Array,
  entry: Buffer,
  nameBytes: Buffer,
  extra: Buffer,
  path: string,
): ZipMember {
  const name = zipName(nameBytes, extensionOf(extra, UNICODE_EXTENSION));
  const quoted = JSON.stringify(name);
  const method = entry.readUInt16LE(10);
  const [size, compressedSize, offset] = extentOf(entry, extensionOf(extra, ZIP64_EXTENSION), path);
  const packed = () => {
    if (entry.readUInt16LE(8) & 1) throw new FileError(path, `${quoted} is encrypted; unpack the archive`);
    if (entry[5] === UNIX && entry.readUInt16LE(40) >> 12 === LINK_MODE) {
      throw new FileError(path, `${quoted} is a link, not a file`);
    }
    if (![STORED, DEFLATED, BZIP2].includes(method)) {
      const how = OTHER_METHODS[method] ?? `method ${method}`;
      throw new FileError(path, `${quoted} is compressed by ${how}, which is not read; unpack the archive`);
    }
    const local = record(bytes, offset, 30, 0x04034b50, path);
    const localName = take(bytes, offset + 30, local.readUInt16LE(26), "a name", path);
    if (!nameBytes.equals(localName) || (method === STORED && size !== compressedSize)) {
      throw damaged(path, `the zip directory does not match ${quoted}`);
    }
    return take(bytes, offset + 30 + localName.length + local.readUInt16LE(28), compressedSize, quoted, path);
  };
  const unpacked = (data: Uint8Array) => {
    // Some writers give an empty member a method, but no data.
    if (method === STORED || size + compressedSize === 0) return data;
    return method === BZIP2
      ? bunzipExactly(data, size, path)
      : inflate({ bytes: data, wrapper: "none" }, size, path);
  };
  const load = () => {
    const content = unpacked(packed());
    if (crc32(content) !== entry.readUInt32LE(16)) throw damaged(path, `${quoted} fails its checksum`);
    return content;
  };
  const start = (wanted: number) => {
    const data = packed();
    if (method === DEFLATED) return inflateStart({ bytes: data, wrapper: "none" }, wanted, path);
    return method === BZIP2 ? bunzipStart(data, wanted, path) : data;
  };
  return { name, size, load, start };
}

/** Lists an archive without inflating it. fflate's reader checks neither checksums nor declared sizes. */
export function zipMembers(bytes: Uint8Array, path: string): ZipMember[] {
  const { count, start, size } = directoryOf(bytes, path);
  if (count > FILE_LIMITS.variables) {
    throw new LimitError(path, `holds more members than the limit of ${FILE_LIMITS.variables}`);
  }
  const members: ZipMember[] = [];
  let at = start;
  while (members.length < count) {
    const entry = record(bytes, at, 46, 0x02014b50, path);
    const name = asBuffer(take(bytes, at + 46, entry.readUInt16LE(28), "a name", path));
    const extra = asBuffer(take(bytes, at + 46 + name.length, entry.readUInt16LE(30), "a zip record", path));
    members.push(memberOf(bytes, entry, name, extra, path));
    at += 46 + name.length + extra.length + entry.readUInt16LE(32);
  }
  if (at !== start + size) throw damaged(path, "the zip directory has the wrong length");
  return members;
}
