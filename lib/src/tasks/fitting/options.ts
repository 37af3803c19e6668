import { InputError } from "../../core/errors.js";
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkNonNegative,
  checkOptions,
  describe,
} from "../../core/validate.js";
import type { FrameLike } from "../../linalg/frames.js";
import type { VectorInput } from "../../linalg/input.js";
import type { TableLike } from "../../tables/source.js";
import type { FitKind } from "../../tables/target.js";

/** A column's name, or its place counted from 0. */
export type ColumnRef = string | number;

/** A column of the data, or a value for each row. A gap drops its row. */
export type TargetInput =
  ColumnRef | ArrayLike<number | string | boolean | null | undefined> | FrameLike | TableLike | VectorInput;

export interface FitOptions {
  /** Told from the target by default. */
  kind?: FitKind;
  /** The best model on at most this many columns. A category or a group counts once, and kept columns count. */
  nonzeros?: number;
  /** With `nonzeros`: prove the columns best, or at the time limit (a minute by default) return the bound reached. */
  certify?: boolean;
  /** The only columns to choose among. */
  features?: readonly ColumnRef[];
  ignore?: readonly ColumnRef[];
  /** Columns that must stay in. */
  keep?: readonly ColumnRef[];
  /** Columns whose numbers are names of categories. */
  categories?: readonly ColumnRef[];
  /** Lists of columns that enter and leave together. */
  groups?: readonly (readonly ColumnRef[])[] | Readonly<Record<string, readonly ColumnRef[]>>;
  /** How much each row counts: a column, or a value for each row. Only their ratios matter. */
  weights?: ColumnRef | VectorInput;
  /** A factor for each class's rows; `"balanced"` makes all classes count alike. */
  classWeights?: "balanced" | Readonly<Record<string, number>>;
  /** 5 or 10 by default, by the size of the table. */
  folds?: number;
  seed?: number;
  /** In seconds. */
  timeLimit?: number;
  /** Called after each fold, and now and then in the search for `nonzeros`; return `false` to stop with what is known. */
  onProgress?: (done: number, total: number) => unknown;
}

const LISTS = ["features", "ignore", "keep", "categories"] as const;

/** @param own Further options that the caller has. */
export function checkFitOptions(options: FitOptions, own: readonly string[] = []): void {
  checkOptions(options, [
    "kind",
    "nonzeros",
    "certify",
    ...LISTS,
    "groups",
    "weights",
    "classWeights",
    "folds",
    "seed",
    "timeLimit",
    "onProgress",
    ...own,
  ]);
  const { kind, nonzeros, certify, folds, seed = 0, timeLimit = 0, onProgress, groups } = options;
  if (kind !== undefined) checkChoice("kind", kind, ["regression", "classification"]);
  if (nonzeros !== undefined) checkInteger("nonzeros", nonzeros);
  if (checkBoolean("certify", certify) && nonzeros === undefined)
    throw new InputError("certify", "applies only with nonzeros");
  if (folds !== undefined) checkInteger("folds", folds, 2);
  checkInteger("seed", seed, Number.MIN_SAFE_INTEGER);
  if (timeLimit !== Infinity) checkNonNegative("timeLimit", timeLimit);
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw new InputError("onProgress", `must be a function, but is ${describe(onProgress)}`);
  for (const key of LISTS)
    if (!Array.isArray(options[key] ?? []))
      throw new InputError(key, `must be a list of columns, but is ${describe(options[key])}`);
  if (
    groups !== undefined &&
    (typeof groups !== "object" || groups === null || !Object.values(groups).every(Array.isArray))
  )
    throw new InputError("groups", 'must be lists of columns, such as [["a", "b"], ["c", "d"]]');
}
