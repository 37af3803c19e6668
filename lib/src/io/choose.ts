import { fold, quote } from "../tables/cells.js";
import type { Entry } from "./entry.js";
import { FileError } from "./file-error.js";

const LISTED = 50;

type Listed = Omit<Entry, "table">;

function named<T extends Listed>(entries: readonly T[], wanted: string): T[] {
  const tests = [
    (name: string) => name === wanted,
    (name: string) => name.endsWith(`/${wanted}`),
    (name: string) => name !== "" && fold(name) === fold(wanted),
  ];
  return tests.map((test) => entries.filter(({ name }) => test(name))).find(({ length }) => length > 0) ?? [];
}

/** @param noun What the file calls its entries. */
export function choose<T extends Listed>(
  path: string,
  entries: readonly T[],
  wanted: string | undefined,
  noun = "variable",
): T {
  if (entries.length === 0) throw new FileError(path, `holds no ${noun}s`);
  const readable = entries.filter((entry) => entry.readable);
  const major = readable.filter(({ minor }) => !minor);
  const matching = wanted === undefined ? (major.length > 0 ? major : readable) : named(entries, wanted);
  if (matching.length === 1) return matching[0];
  // Reading it says why it cannot be read.
  if (wanted === undefined && entries.length === 1) return entries[0];
  if (wanted !== undefined && entries.length === 1 && entries[0].name === "") {
    throw new FileError(path, `has no ${noun} ${quote(wanted)}: it holds one array, which has no name`);
  }
  const listed = entries.slice(0, LISTED).map(({ name, description }) => `${name} (${description})`);
  if (entries.length > LISTED) listed.push(`and ${entries.length - LISTED} more`);
  const unnamed =
    matching.length > 1 ? `holds several ${noun}s, so name one` : "holds no real matrix or vector";
  const cause =
    wanted === undefined
      ? unnamed
      : `has ${matching.length > 1 ? "more than one" : "no"} ${noun} ${quote(wanted)}`;
  const example =
    matching.length > 1
      ? `; for example, set the option variable to ${JSON.stringify(matching[0].name)}`
      : "";
  throw new FileError(path, `${cause}; it holds ${listed.join(", ")}${example}`);
}
