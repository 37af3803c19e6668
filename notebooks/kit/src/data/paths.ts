import { existsSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(import.meta.url);
const installedAt = here.indexOf(`${sep}node_modules${sep}`);

/** The clone, or the project that has installed the kit. */
export const projectRoot = installedAt < 0 ? resolve(here, "../../../../..") : here.slice(0, installedAt);

/** The absolute path of a file or folder in data/fetched/, such as "photos/camera.png". */
export function dataPath(name: string): string {
  const path = resolve(process.env.QUASINORM_DATA || join(projectRoot, "data", "fetched"), name);
  if (existsSync(path)) return path;
  const remedy =
    installedAt < 0 && !process.env.QUASINORM_DATA
      ? ""
      : " in a clone of quasinorm, and set QUASINORM_DATA to its data/fetched,";
  throw new Error(`data/fetched/${name} is missing. Run \`npm run data\`${remedy} to fetch the data sets.`);
}
