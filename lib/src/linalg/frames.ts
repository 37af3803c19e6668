/** Columns with names: data frames, and matrices that were given names. */
import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";

/** The part of a danfojs `DataFrame` or `Series` that is read. */
export interface FrameLike {
  readonly shape: readonly number[];
  readonly columns: readonly string[];
  /** A list of rows, or a Series' own list. */
  readonly values: readonly unknown[];
}

const given = new WeakMap<object, () => readonly string[] | undefined>();

export function isFrame(value: unknown): value is FrameLike {
  const frame = value as FrameLike | undefined;
  return Array.isArray(frame?.columns) && Array.isArray(frame.shape) && Array.isArray(frame.values);
}

/** Asks for the names only when they are shown, since a sparse file may have millions of columns. */
export function nameLazily<M extends object>(matrix: M, names: () => readonly string[] | undefined): M {
  given.set(matrix, names);
  return matrix;
}

/** Returns `matrix`, whose columns now go by these names in the summaries and plots of results. */
export function nameColumns<M extends object>(matrix: M, names: readonly string[]): M {
  if (!Array.isArray(names)) throw new InputError("names", `must be a list, but is ${describe(names)}`);
  const columns = Array.isArray(matrix) ? matrix[0]?.length : (matrix as { columns?: unknown }).columns;
  if (typeof columns === "number" && columns !== names.length)
    throw new InputError("names", `has ${names.length} entries, but the matrix has ${columns} columns`);
  const copy = [...names];
  return nameLazily(matrix, () => copy);
}

/** A frame that was given no names numbers its columns. */
export function columnNames(input: unknown): readonly string[] | undefined {
  if (!isFrame(input)) return given.get(input as object)?.();
  const names = input.columns.map(String);
  return names.every((name, j) => name === `${j}`) ? undefined : names;
}

/** A frame's rows. A Series is one column. */
export function rowsOf({ values }: FrameLike): readonly (readonly unknown[])[] {
  return values.map((row) => (Array.isArray(row) ? row : [row]));
}

/** The columns that a model was fitted on, wherever they stand in a frame with names. Other input is left as it is. */
export function selectByName<Input>(input: Input, wanted: readonly string[]): Input | FrameLike {
  const names = isFrame(input) && columnNames(input);
  if (!names || JSON.stringify(names) === JSON.stringify(wanted)) return input;
  const places = new Map(names.map((name, j) => [name, j]));
  const absent = wanted.filter((name) => !places.has(name));
  if (absent.length > 0)
    throw new InputError(
      "X",
      `lacks ${absent.length} of the model's columns: ${absent.slice(0, 10).map(describe).join(", ")}`,
    );
  const twice = wanted.find(
    (name, j) => wanted.indexOf(name) !== j || names.indexOf(name) !== places.get(name),
  );
  if (twice !== undefined)
    throw new InputError("X", `cannot be matched by name, as two columns are named ${describe(twice)}`);
  const values = rowsOf(input as FrameLike).map((row) =>
    wanted.map((name) => row[places.get(name) as number]),
  );
  return { shape: [values.length, wanted.length], columns: wanted, values };
}
