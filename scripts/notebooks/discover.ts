import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../setup/paths.mjs";
import { CommandError } from "../setup/process.js";

export interface NotebookFile {
  /** "folder/file", without the extension. */
  readonly name: string;
  readonly path: string;
}

export function discoverNotebooks(directory: string = join(root, "notebooks")): NotebookFile[] {
  return readdirSync(directory, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .flatMap(({ name: folder }) =>
      readdirSync(join(directory, folder))
        .filter((file) => file.endsWith(".ipynb"))
        .map((file) => ({
          name: `${folder}/${file.slice(0, -".ipynb".length)}`,
          path: join(directory, folder, file),
        })),
    )
    .sort((a, b) => a.name.localeCompare(b.name, "en"));
}

/** Those that git tracks; outside a repository, those that hold a reproduction's outputs. The rest are scratch work. */
export function projectNotebooks(directory: string = join(root, "notebooks")): NotebookFile[] {
  const listing =
    spawnSync("git", ["ls-files", "-z", "*.ipynb"], { cwd: directory, encoding: "utf8" }).stdout ?? "";
  const tracked = listing.split("\0");
  return discoverNotebooks(directory).filter(({ name, path }) =>
    listing
      ? tracked.includes(`${name}.ipynb`)
      : /"quasinorm": \{\s*"profile"/.test(readFileSync(path, "utf8")),
  );
}

function matching(notebooks: readonly NotebookFile[], query: string): NotebookFile[] {
  const wanted = query.replaceAll("\\", "/").replace(/^(\.\/)?notebooks\/|\.ipynb$|\/$/g, "");
  const exact = notebooks.filter(({ name }) => name === wanted || name.split("/").includes(wanted));
  const found = exact.length > 0 ? exact : notebooks.filter(({ name }) => name.includes(wanted));
  if (found.length > 0) return found;
  const choices = notebooks.map(({ name }) => `  ${name}`).join("\n");
  throw new CommandError(`No notebook matches "${query}". Give a folder or a file name from:\n${choices}`);
}

/** The notebooks whose folder or file has one of these names (failing that, contains it); all if none is given. */
export function selectNotebooks(
  notebooks: readonly NotebookFile[],
  queries: readonly string[],
): NotebookFile[] {
  if (notebooks.length === 0) throw new CommandError("There is no notebook at notebooks/*/*.ipynb.");
  if (queries.length === 0) return [...notebooks];
  return [...new Set(queries.flatMap((query) => matching(notebooks, query)))];
}
