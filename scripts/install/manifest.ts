import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../setup/paths.mjs";

type Table = Record<string, string>;

export interface Manifest {
  readonly name: string;
  readonly bin: Table;
  readonly exports: Record<string, unknown>;
  readonly dependencies: Table;
  readonly devDependencies?: Table;
  readonly [field: string]: unknown;
}

/** The package.json of a folder, given from the project's root. */
export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
}

/** What a user can import: `quasinorm`, `quasinorm/io` and so on. */
export function entryPoints(): string[] {
  const { name, exports } = readManifest("lib");
  return Object.keys(exports)
    .filter((subpath) => !subpath.endsWith(".json"))
    .map((subpath) => name + subpath.slice(1));
}

const SAME_FIELDS = [
  "name",
  "version",
  "type",
  "engines",
  "sideEffects",
  "dependencies",
  "optionalDependencies",
  "peerDependencies",
  "peerDependenciesMeta",
];
const PATH_FIELDS = ["main", "types", "bin", "exports", "typesVersions"];

/** npm installs a git URL's root package, not its workspace, so the root must repeat these fields of lib. */
export function mirroredFields(): Record<string, unknown> {
  const lib = readManifest("lib");
  const fromRoot = (value: unknown): unknown =>
    JSON.parse(JSON.stringify(value).replace(/"(\.\/)?dist\//g, '"$1lib/dist/'));
  return Object.fromEntries([
    ...SAME_FIELDS.map((field) => [field, lib[field]]),
    ...PATH_FIELDS.map((field) => [field, fromRoot(lib[field])]),
  ]);
}
