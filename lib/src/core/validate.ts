import { InputError, LimitError } from "./errors.js";

/** Sizes past which a problem is refused before anything is allocated. */
export const LIMITS = {
  /** Entries of a dense matrix (1 GiB). */
  denseEntries: 2 ** 27,
  /** Stored entries of a sparse matrix. */
  sparseEntries: 2 ** 28,
  /** Rows or columns of any matrix or operator. */
  dimension: 2 ** 27,
} as const;

/** A value as an error message shows it. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) return "an array";
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

function checkNumber(name: string, value: unknown, wanted: string, holds: (v: number) => boolean): number {
  if (typeof value === "number" && Number.isFinite(value) && holds(value)) return value;
  throw new InputError(name, `must be ${wanted}, but is ${describe(value)}`);
}

export function checkFinite(name: string, value: unknown): number {
  return checkNumber(name, value, "a finite number", () => true);
}

export function checkNonNegative(name: string, value: unknown): number {
  return checkNumber(name, value, "a finite number of 0 or more", (v) => v >= 0);
}

export function checkPositive(name: string, value: unknown): number {
  return checkNumber(name, value, "a finite number above 0", (v) => v > 0);
}

export function checkInteger(name: string, value: unknown, least = 0): number {
  return checkNumber(
    name,
    value,
    `a whole number of ${least} or more`,
    (v) => Number.isInteger(v) && v >= least,
  );
}

export function checkIndex(name: string, index: unknown, size: number): number {
  if (typeof index === "number" && Number.isInteger(index) && index >= 0 && index < size) return index;
  throw new InputError(name, `must be a whole number from 0 to ${size - 1}, but is ${describe(index)}`);
}

/** The exponent of a sparsity penalty, in (0, 1]; ½ when it is not given. */
export function checkExponent(p: unknown = 0.5): number {
  return checkNumber("p", p, "a number in (0, 1]", (v) => v > 0 && v <= 1);
}

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(name, `must be one of ${choices.map(describe).join(", ")}, but is ${describe(value)}`);
}

/** Refuses a misspelt option, which would otherwise solve another problem in silence. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new InputError("options", `must be an object, but is ${describe(options)}`);
  }
  for (const [key, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(key)) {
      throw new InputError(key, `is not an option here; the options are ${known.join(", ")}`);
    }
  }
}

/** @param reason Where the expected length comes from, as in "A has 3 rows". */
export function checkLength(name: string, actual: number, expected: number, reason: string): void {
  if (actual !== expected) throw new InputError(name, `has length ${actual}, but ${reason}`);
}

export function checkDimensions(name: string, rows: number, columns: number): void {
  checkInteger(`${name}.rows`, rows);
  checkInteger(`${name}.columns`, columns);
  if (Math.max(rows, columns) > LIMITS.dimension) {
    throw new LimitError(
      name,
      `${rows} × ${columns} is past the limit of ${LIMITS.dimension} rows or columns`,
    );
  }
}

export function checkDenseSize(name: string, rows: number, columns: number): void {
  checkDimensions(name, rows, columns);
  if (rows * columns > LIMITS.denseEntries) {
    throw new LimitError(
      name,
      `${rows} × ${columns} is past the limit of ${LIMITS.denseEntries} entries for a dense matrix`,
    );
  }
}

/** False when it is not given. */
export function checkBoolean(name: string, value: unknown = false): boolean {
  if (typeof value === "boolean") return value;
  throw new InputError(name, `must be true or false, but is ${describe(value)}`);
}
