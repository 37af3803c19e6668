import { closeSync, existsSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { QuasinormError } from "../core/errors.js";
import { archivedFiles, type OpenFile } from "../io/archive.js";
import { isTar } from "../io/binary/tar.js";
import { FileError } from "../io/index.js";
import { checkUnpackedSize } from "../io/limits.js";
import { onFile } from "../io/system-error.js";
import { TEXT_BYTES } from "../io/text/decode.js";
import { emailStems } from "../text/email.js";
import { isMbox, splitMbox } from "../text/mbox.js";
import type { Invocation } from "./invocation.js";

export interface Message {
  path: string;
  /** Its place in its file, from 1. */
  number: number;
  stems: string[];
  failure?: string;
}

const START_BYTES = 1024;

/** What Apple Mail and Thunderbird keep beside an mbox. */
const MAILBOX_INDEX = /^table_of_contents$|\.msf$/;

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The entries of a folder that are not hidden, in one order on every machine. */
export function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith(".") && !MAILBOX_INDEX.test(name))
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    throw new FileError(folder, `cannot be listed (${(error as NodeJS.ErrnoException).code})`);
  }
}

function filesUnder(path: string, visited: Set<string>): string[] {
  if (!isFolder(path)) return [path];
  if (visited.has(realpathSync(path))) return [];
  visited.add(realpathSync(path));
  return entriesOf(path).flatMap((entry) => filesUnder(entry, visited));
}

/** An empty file is a message without words. */
const opened = (path: string, { open }: Invocation): OpenFile =>
  existsSync(path) && statSync(path).isFile() && statSync(path).size === 0
    ? { path, bytes: new Uint8Array() }
    : open(path);

/** The file, or the files that it holds if it is an archive. */
function* unarchived(file: OpenFile): Generator<OpenFile> {
  const format = isTar(file.bytes) ? "tar" : /\.zip$/i.test(file.path) ? "zip" : undefined;
  if (!format) return yield file;
  const members = archivedFiles(file, format).filter(({ size }) => size > 0);
  checkUnpackedSize(
    file.path,
    members.reduce((total, { size }) => total + size, 0),
    TEXT_BYTES,
  );
  for (const member of members) yield member.open();
}

/** Whether a file is known for mail by its name or its first line. */
export function isMailbox(path: string): boolean {
  if (/\.(mbox|mbx)(\.(gz|bz2))?$/i.test(path)) return true;
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  return onFile(path, "read", () => {
    const [descriptor, start] = [openSync(path, "r"), Buffer.alloc(START_BYTES)];
    try {
      readSync(descriptor, start, { position: 0 });
      return isMbox(start);
    } finally {
      closeSync(descriptor);
    }
  });
}

/**
 * Every message at or under `paths`.
 * @param unreadable Whether a message that cannot be parsed is an error, or is kept with its `failure`.
 */
export async function readMail(
  paths: readonly string[],
  invocation: Invocation,
  unreadable: "refuse" | "keep" = "refuse",
): Promise<Message[]> {
  const files = paths.flatMap((path) => filesUnder(path, new Set()));
  const messages: Message[] = [];
  for (const [k, file] of files.entries()) {
    for (const { path, bytes } of unarchived(opened(file, invocation))) {
      for (const [place, raw] of splitMbox(bytes).entries()) {
        invocation.progress(`reading message ${messages.length + 1}, in file ${k + 1} of ${files.length}`);
        try {
          messages.push({ path, number: place + 1, stems: await emailStems(raw) });
        } catch (error) {
          if (!(error instanceof QuasinormError)) throw error;
          const failure = new FileError(
            path,
            error.message.replace(/^raw: /, raw.length < bytes.length ? `message ${place + 1} ` : ""),
          );
          if (unreadable === "refuse") throw failure;
          messages.push({ path, number: place + 1, stems: [], failure: failure.message });
        }
      }
    }
  }
  if (messages.length === 0) throw new FileError(paths.join(", "), "holds no messages");
  return messages;
}
