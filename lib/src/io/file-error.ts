import { InputError } from "../core/errors.js";

/** A file cannot be read or written as asked. `argument` is its path. */
export class FileError extends InputError {
  override name = "FileError";
}
