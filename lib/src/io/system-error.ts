import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { FileError } from "./file-error.js";

const CAUSES: Record<string, string> = {
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "its name is too long",
  EPIPE: "its reader has closed it",
};

/** Runs `work`, and turns a failure of the operating system into a `FileError`. */
export function onFile<T>(path: string, action: "read" | "written", work: () => T): T {
  if (typeof path !== "string" || path === "" || path.includes("\0")) {
    throw new InputError("path", `must be the path of a file, but is ${describe(path)}`);
  }
  try {
    return work();
  } catch (error) {
    const { code = "", syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    const absent = action === "read" ? "there is no such file" : "its folder does not exist";
    throw new FileError(
      path,
      `cannot be ${action}: ${code === "ENOENT" ? absent : (CAUSES[code] ?? message)}`,
    );
  }
}

/** Repeats `transfer` while a non-blocking pipe is not ready. */
export function whenReady(transfer: () => number): number {
  while (true) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
