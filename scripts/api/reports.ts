/** The reports in api/: all that a program may rely on. They only ever grow. */
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "../setup/build.js";
import { root } from "../setup/paths.mjs";
import { commandFacts } from "./command.js";
import { breaks, type Facts, formatFacts, type Judge, parseFacts } from "./facts.js";
import { readTypes } from "./types.js";

const folder = join(root, "api");

/** By file name. */
export type Reports = Map<string, Facts>;

export function committedReports(): Reports {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return new Map(names.map((name) => [name, parseFacts(readFileSync(join(folder, name), "utf8"))]));
}

/** @param checkout A built copy of the project. */
export async function reportsOf(checkout: string): Promise<{ reports: Reports; judge: Judge }> {
  const { exports }: { exports: Record<string, { types?: string }> } = JSON.parse(
    readFileSync(join(checkout, "lib", "package.json"), "utf8"),
  );
  const entries = Object.entries(exports).flatMap(([subpath, { types }]) =>
    types ? [[`quasinorm${subpath.slice(1).replace("/", ".")}`, join(checkout, "lib", types)]] : [],
  );
  entries.push(["kit", join(checkout, "notebooks", "kit", "dist", "index.d.ts")]);
  const { facts, judge } = readTypes(entries.map(([, path]) => path));
  const reports = new Map([
    ...entries.map(([name], k): [string, Facts] => [`${name}.txt`, facts[k]]),
    ["command.txt", await commandFacts(checkout)],
  ]);
  return { reports, judge };
}

export function breaksBetween(before: Reports, after: Reports, judge: Judge): string[] {
  // Exports and calls belong to a subpath. A type's members may move, as they stand under the first to mention it.
  const scoped = (name: string, key: string): string =>
    /^(type |new |static )?[A-Z]/.test(key) ? key : `${name}: ${key}`;
  const merged = (reports: Reports): Facts =>
    new Map(
      [...reports].flatMap(([name, facts]) =>
        [...facts].map(([key, type]) => [scoped(name, key), type] as const),
      ),
    );
  return Array.from(breaks(merged(before), merged(after), judge), ([key, how]) => `${key} ${how}`);
}

/** `npm run api`: records what is new, unless something that was recorded would break. */
export async function updateReports([checkout = root]: readonly string[]): Promise<boolean> {
  await build();
  const { reports, judge } = await reportsOf(checkout);
  const broken = breaksBetween(committedReports(), reports, judge);
  if (broken.length > 0) console.error(`This would break programs in use:\n  ${broken.join("\n  ")}`);
  else for (const [name, facts] of reports) writeFileSync(join(folder, name), formatFacts(facts));
  return broken.length === 0;
}
