import type * as Tar from "tar";
import { LimitError } from "../../core/errors.js";
import { FileError } from "../file-error.js";
import { loadLibrary } from "../library.js";
import { asBuffer, damaged, latin1 } from "./bytes.js";

/** Entries of a tar archive, with its folders and links. Each is listed in memory. */
export const TAR_ENTRIES = 2 ** 16;

const BLOCK = 512;
const REGULAR = ["File", "OldFile", "ContiguousFile"];

export interface TarMember {
  readonly name: string;
  readonly size: number;
  load(): Uint8Array;
}

/** By the first header's checksum, since old archives have no signature. No library is loaded to ask. */
export function isTar(bytes: Uint8Array): boolean {
  const stated = bytes.length < BLOCK ? null : /^ *([0-7]+)[ \0]+$/.exec(latin1(bytes, 148, 156));
  if (!stated) return false;
  const header = bytes.subarray(0, BLOCK);
  const sum = header.reduce((total, byte, k) => total + (k >= 148 && k < 156 ? 0x20 : byte), 0);
  return header.includes(0) && sum === Number.parseInt(stated[1], 8);
}

/** A view of the archive, which is written to the parser in one piece. */
function regularMember(entry: Tar.ReadEntry): TarMember {
  let content = new Uint8Array();
  entry.on("data", ({ buffer, byteOffset, length }) => {
    content = new Uint8Array(buffer as ArrayBuffer, byteOffset, length);
  });
  return { name: entry.path, size: entry.size, load: () => content };
}

function sparseMember(name: string, size: number, path: string): TarMember {
  const load = () => {
    throw new FileError(path, `${JSON.stringify(name)} is stored as a sparse file; unpack the archive`);
  };
  return { name, size, load };
}

/** The regular files, as unpacking would leave them: a hard link is its file, and the last of a name wins. */
export function tarMembers(bytes: Uint8Array, path: string): TarMember[] {
  if (!isTar(bytes)) throw new FileError(path, "is not a tar archive, or its first header is damaged");
  const { Parser } = loadLibrary<typeof Tar>("tar");
  const parser = new Parser({ brotli: false, zstd: false });
  const members = new Map<string, TarMember>();
  let count = 0;
  let extension = "";
  let hasEnd = false;
  const add = (entry: Tar.ReadEntry) => {
    if (++count > TAR_ENTRIES)
      throw new LimitError(path, `holds more entries than the limit of ${TAR_ENTRIES}`);
    if (entry.meta) throw damaged(path, "an extended tar header is too long");
    const { path: name, type, size, linkpath = "" } = entry;
    const linked = type === "Link" && members.get(linkpath);
    if (type === "SparseFile" || / GNU\.sparse\./.test(extension)) {
      const realName = / GNU\.sparse\.name=(.*)/.exec(extension)?.[1] ?? name;
      members.set(realName, sparseMember(realName, size, path));
    } else if (REGULAR.includes(type)) members.set(name, regularMember(entry));
    else if (linked) members.set(name, { ...linked, name });
    extension = "";
    hasEnd = false;
    entry.resume();
  };
  parser.on("entry", add);
  parser.on("ignoredEntry", add);
  parser.on("meta", (text: string) => {
    extension += text;
  });
  parser.on("nullBlock", () => {
    hasEnd = true;
  });
  parser.on("warn", (_code: string, message: string) => {
    throw damaged(path, `a tar entry cannot be read (${message})`);
  });
  parser.end(asBuffer(bytes));
  if (!hasEnd) throw damaged(path, "the tar archive has no end");
  return [...members.values()];
}
