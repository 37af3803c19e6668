import type { FileTable } from "./table.js";

/** One array, sheet, page or archived file, as `readTable` chooses among them. */
export interface Entry {
  readonly name: string;
  readonly description: string;
  readonly readable: boolean;
  /** It is taken unasked only if there is no other: a struct's field, or an archive's README. */
  readonly minor?: boolean;
  table(): FileTable;
}

export interface Contents {
  readonly entries: readonly Entry[];
  /** The table to take where no entry is named, if that is not simply the only one. */
  whole?(): FileTable;
  /** Whether the entries are the columns of `whole`, so that a matrix must be one of them. */
  readonly areColumns?: boolean;
}
