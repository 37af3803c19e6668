/** Arguments and results as text. Every back end uses it, so all of them see the same bits. */
import { createHash } from "node:crypto";
import { parse, stringify } from "devalue";
import { InputError } from "../core/errors.js";
import { DenseMatrix } from "../linalg/dense.js";
import { SparseMatrix } from "../linalg/sparse.js";
import type { SharedValue } from "./executor.js";

export const hashOf = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 32);

/** Stands for its value in a task's arguments. */
export class Shared implements SharedValue {
  readonly key: string;
  readonly text: string;

  constructor(name: string, value: unknown) {
    this.text = encode(name, value);
    this.key = hashOf(this.text);
  }
}

/** @param found Receives the shared values that `value` refers to. */
export function encode(name: string, value: unknown, found?: Set<Shared>): string {
  try {
    return stringify(value, {
      dense: (M) => M instanceof DenseMatrix && [M.rows, M.columns, M.data],
      sparse: (M) => M instanceof SparseMatrix && [M.rows, M.columns, M.columnStarts, M.rowIndices, M.values],
      shared: (each) => each instanceof Shared && found?.add(each) && each.key,
    });
  } catch (error) {
    const { message, path } = error as Error & { path?: string };
    throw new InputError(name + (path ?? ""), `must be plain data, typed arrays or matrices (${message})`);
  }
}

export function decode(text: string, sharedValue?: (key: string) => unknown): unknown {
  return parse(text, {
    dense: (parts: ConstructorParameters<typeof DenseMatrix>) => new DenseMatrix(...parts),
    sparse: (parts: ConstructorParameters<typeof SparseMatrix>) => new SparseMatrix(...parts),
    shared: (key: string) => sharedValue?.(key),
  });
}
