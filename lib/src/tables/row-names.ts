/** Pairs the rows of two tables by their names. */
import { InputError } from "../core/errors.js";
import { counted } from "../display/summary.js";
import { listed } from "./names.js";

/** The numbers that pandas and R give to rows without names. */
const isCount = (names: readonly string[]): boolean =>
  (names[0] === "0" || names[0] === "1") && names.every((name, i) => name === `${Number(names[0]) + i}`);

export interface Pairing {
  /** For each row of the data, its place in the other table. Without it, rows pair by position. */
  readonly order?: number[];
  /** The rest of a sentence that starts with the other table's name. */
  readonly remark?: string;
}

/** @param argument What an error calls the table whose rows are `others`. */
export function pairRows(argument: string, names?: readonly string[], others?: readonly string[]): Pairing {
  if (!names || !others) return {};
  const alike = names.length === others.length;
  if (alike && (names.every((name, i) => name === others[i]) || (isCount(names) && isCount(others))))
    return {};
  const places = new Map(others.map((name, i) => [name, i]));
  const absent = names.filter((name) => !places.has(name));
  if (alike && (absent.length === names.length || (absent.length > 0 && (isCount(names) || isCount(others)))))
    return { remark: "names its rows otherwise than the data do, so they were paired by position" };
  if (absent.length > 0)
    throw new InputError(
      argument,
      `lacks ${counted(absent.length, "row")} that the data name: ${listed(absent)}`,
    );
  if (places.size < others.length) {
    const repeated = new Set(others.filter((name, i) => places.get(name) !== i));
    throw new InputError(
      argument,
      `has its rows in another order than the data, and cannot be matched by name, as these repeat: ${listed([...repeated])}`,
    );
  }
  const spare = others.length - new Set(names).size;
  return {
    order: names.map((name) => places.get(name) as number),
    remark: `had its rows matched to the data's by name${spare > 0 ? `, which left ${spare} unused` : ", as their order differs"}`,
  };
}
