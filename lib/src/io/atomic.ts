import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { FileError } from "./file-error.js";
import { onFile, whenReady } from "./system-error.js";

type Content = string | Uint8Array | Iterable<string>;

const CHUNK = 2 ** 16;

/** An open descriptor named as a file. It is written as it stands, so that a shell's >> still appends. */
function descriptorOf(path: string): number | undefined {
  const named = ["/dev/stdout", "/dev/stderr"].indexOf(path);
  if (named >= 0) return named + 1;
  const numbered = /^\/(?:dev|proc\/self)\/fd\/(\d{1,9})$/.exec(path);
  return numbered ? Number(numbered[1]) : undefined;
}

/** The file at the end of any symbolic links, which need not exist yet. */
function followLinks(path: string): string {
  const folder = fs.realpathSync.native(dirname(path));
  const file = join(folder, basename(path));
  const isLink = fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(folder, fs.readlinkSync(file))) : file;
}

function writeAll(descriptor: number, content: Content): void {
  const write = (piece: string | Uint8Array): void => {
    const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    for (let at = 0; at < bytes.length; ) at += whenReady(() => fs.writeSync(descriptor, bytes, at));
  };
  let pending = "";
  if (typeof content === "string" || content instanceof Uint8Array) write(content);
  else {
    for (const piece of content) {
      pending += piece;
      if (pending.length < CHUNK) continue;
      write(pending);
      pending = "";
    }
    write(pending);
  }
}

function withFile(
  path: string,
  flags: string,
  mode: number | undefined,
  work: (descriptor: number) => void,
): void {
  const descriptor = fs.openSync(path, flags, mode);
  try {
    work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

const temporaryBeside = (target: string): string =>
  join(dirname(target), `.quasinorm-${randomBytes(6).toString("hex")}.tmp`);

function checkAccess(path: string): void {
  onFile(path, "written", () => {
    if (descriptorOf(path) !== undefined) return;
    const status = fs.statSync(path, { throwIfNoEntry: false });
    if (status?.isDirectory() || path.endsWith("/") || path.endsWith(sep)) {
      throw new FileError(path, "cannot be written: it is a folder");
    }
    if (status) fs.accessSync(path, fs.constants.W_OK);
    if (!status || status.isFile()) fs.accessSync(dirname(followLinks(path)), fs.constants.W_OK);
  });
}

/** Throws now what writing to `path` would throw after a long computation. */
export function checkWritable(path: string): void {
  checkAccess(path);
  onFile(path, "written", () => {
    if (descriptorOf(path) !== undefined || fs.statSync(path, { throwIfNoEntry: false })?.isFile() === false)
      return;
    // Permissions do not tell of a full disk, or of a file system that takes no new files.
    const trial = temporaryBeside(followLinks(path));
    try {
      fs.writeFileSync(trial, "\n", { flag: "wx" });
    } finally {
      fs.rmSync(trial, { force: true });
    }
  });
}

/** Replaces a file all at once, or leaves it as it was. A pipe or device is written directly. */
export function writeAtomically(path: string, content: string | Uint8Array | Iterable<string>): void {
  checkAccess(path);
  onFile(path, "written", () => {
    const open = descriptorOf(path);
    if (open !== undefined) return writeAll(open, content);
    const status = fs.statSync(path, { throwIfNoEntry: false });
    if (status && !status.isFile())
      return withFile(path, "w", undefined, (descriptor) => writeAll(descriptor, content));
    const target = followLinks(path);
    const temporary = temporaryBeside(target);
    try {
      withFile(temporary, "wx", status?.mode, (descriptor) => {
        if (status) fs.fchmodSync(descriptor, status.mode & 0o777);
        writeAll(descriptor, content);
        fs.fsyncSync(descriptor);
      });
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}
