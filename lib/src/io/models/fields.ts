import { checkDenseSize, describe } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { FileError } from "../file-error.js";

const isString = (value: unknown): boolean => typeof value === "string";

/** Reads the fields of a parsed JSON object, and names the one that is wrong. */
export class Fields {
  private readonly values: Record<string, unknown>;

  constructor(
    private readonly source: string,
    value: unknown,
    private readonly prefix: string = "",
  ) {
    if (typeof value !== "object" || value === null || Array.isArray(value)) {
      throw new FileError(
        source,
        `${prefix.slice(0, -1) || "a model"} must be a JSON object, but is ${describe(value)}`,
      );
    }
    this.values = value as Record<string, unknown>;
  }

  fail(key: string, wanted: string): never {
    const found = this.has(key) ? "must be" : "is missing; it must be";
    throw new FileError(this.source, `the field "${this.prefix}${key}" ${found} ${wanted}`);
  }

  has(key: string): boolean {
    return this.values[key] !== undefined;
  }

  get<T>(key: string, wanted: string, holds: (value: unknown) => boolean): T {
    return holds(this.values[key]) ? (this.values[key] as T) : this.fail(key, wanted);
  }

  object(key: string): Fields {
    return new Fields(this.source, this.values[key], `${this.prefix}${key}.`);
  }

  objects(key: string): Fields[] {
    const list = this.list(key, undefined, "objects", () => true);
    return list.map((value, k) => new Fields(this.source, value, `${this.prefix}${key}[${k}].`));
  }

  choice<T extends string>(key: string, choices: readonly T[]): T {
    return this.get(key, `one of ${choices.join(", ")}`, (value) => choices.includes(value as T));
  }

  string(key: string): string {
    return this.get(key, "a string", isString);
  }

  strings(key: string, length?: number): string[] {
    return this.list(key, length, "strings", isString);
  }

  boolean(key: string): boolean {
    return this.get(key, "true or false", (value) => typeof value === "boolean");
  }

  number(key: string): number {
    return this.get(key, "a finite number", Number.isFinite);
  }

  size(key: string): number {
    const size = this.get<number>(
      key,
      "a whole number above 0",
      (value) => Number.isInteger(value) && (value as number) > 0,
    );
    checkDenseSize(this.source, size, 1);
    return size;
  }

  list<T>(key: string, length: number | undefined, entries: string, holds: (entry: unknown) => boolean): T[] {
    const fits = (value: unknown): boolean =>
      Array.isArray(value) &&
      value.length === (length ?? value.length) &&
      value.every((entry) => holds(entry));
    return this.get(key, `a list of ${length === undefined ? "" : `${length} `}${entries}`, fits);
  }

  vector(key: string, length?: number): Float64Array {
    return Float64Array.from(this.list<number>(key, length, "finite numbers", Number.isFinite));
  }

  indices(key: string, size: number): number[] {
    let last = -1;
    return this.list(key, undefined, `rising indices below ${size}`, (index) => {
      const rises = Number.isInteger(index) && (index as number) > last && (index as number) < size;
      last = index as number;
      return rises;
    });
  }

  /** A list of rows. */
  matrix(key: string, rows: number | undefined, columns: number): DenseMatrix {
    const isRow = (row: unknown): boolean =>
      Array.isArray(row) && row.length === columns && row.every(Number.isFinite);
    const list = this.list<number[]>(key, rows, `rows of ${columns} finite numbers`, isRow);
    return DenseMatrix.from(list.length, columns, (i, j) => list[i][j]);
  }
}
