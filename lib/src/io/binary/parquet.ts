import { FileError } from "../file-error.js";
import type { Cell, TypedColumn } from "../grid.js";
import { callInThread, threadModule } from "./bridge.js";
import { damaged, latin1, viewOf } from "./bytes.js";

/** Checked against the footer, before any page is unpacked. */
export const PARQUET_LIMITS = {
  /** Values in the file, those inside lists too: as many as the largest dense matrix has. */
  values: 2 ** 27,
  /** Values that are not plain numbers, such as text and dates, which take far more of the heap. */
  otherValues: 2 ** 25,
  /** Bytes of all pages once unpacked (2 GiB). */
  unpackedBytes: 2 ** 31,
} as const;

/** Cells as positions among their values, since a message between threads would copy each repeated string. */
export interface CodedCells {
  readonly values: Cell[];
  readonly codes: Uint32Array;
}

export interface CodedColumn extends Omit<TypedColumn, "cells"> {
  readonly cells: Float64Array | CodedCells;
}

function decoded(cells: Float64Array | CodedCells): TypedColumn["cells"] {
  if (cells instanceof Float64Array) return cells;
  const all = new Array<Cell>(cells.codes.length);
  for (let k = 0; k < all.length; k++) all[k] = cells.values[cells.codes[k]];
  return all;
}

/** The columns of a Parquet file, those of a pandas index first. */
export function parquetColumns(bytes: Uint8Array, path: string): { rows: number; columns: TypedColumn[] } {
  const [start, end] = [latin1(bytes, 0, 4), latin1(bytes, Math.max(bytes.length - 4, 0))];
  if (start === "PARE") throw new FileError(path, "is encrypted; save it without encryption");
  if (start !== "PAR1") throw new FileError(path, "is not a Parquet file");
  if (end !== "PAR1" || bytes.length < 12) throw damaged(path, "it has no Parquet footer");
  const job = { url: threadModule("parquet-thread"), bytes, path };
  const work = callInThread<number>({ ...job, name: "measure", bytes: footerOf(bytes, path) });
  const { rows, columns } = callInThread<{ rows: number; columns: CodedColumn[] }>({
    ...job,
    name: "decode",
    work,
  });
  return { rows, columns: columns.map((column) => ({ ...column, cells: decoded(column.cells) })) };
}

function footerOf(bytes: Uint8Array, path: string): Uint8Array {
  const length = viewOf(bytes).getUint32(bytes.length - 8, true) + 8;
  if (length > bytes.length - 4) throw damaged(path, "its footer is longer than the file");
  return bytes.subarray(bytes.length - length);
}
