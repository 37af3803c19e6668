import { InputError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { fold, quote } from "./cells.js";
import type { Source } from "./source.js";

export function listed(names: readonly string[], most = 8): string {
  return (
    names.slice(0, most).map(quote).join(", ") +
    (names.length > most ? ` and ${names.length - most} more` : "")
  );
}

/** Finds a name exactly, or else whatever its letter case and spacing, if that leaves no doubt. */
export function nameFinder(names: readonly string[]): (name: string) => number | undefined {
  const exact = new Map(names.map((name, j) => [name, j]));
  let loose: Map<string, number | undefined> | undefined;
  return (name) => {
    if (exact.has(name)) return exact.get(name);
    if (!loose) {
      loose = new Map();
      for (const [j, key] of names.map(fold).entries()) loose.set(key, loose.has(key) ? undefined : j);
    }
    return loose.get(fold(name));
  };
}

/** Turns the names and places that an argument holds into places. */
export function columnFinder({ names }: Source): (argument: string, column: unknown) => number {
  let find: ReturnType<typeof nameFinder> | undefined;
  return (argument, column) => {
    if (typeof column === "string") find ??= nameFinder(names);
    const place = typeof column === "string" ? find?.(column) : column;
    if (typeof place === "number" && names[place] !== undefined) return place;
    throw new InputError(
      argument,
      `there is no column ${describe(column)}; the columns are ${listed(names, 30)}`,
    );
  };
}

export const areDistinct = (names: readonly string[]): boolean => new Set(names).size === names.length;
