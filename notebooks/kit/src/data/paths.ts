import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("../../../..", import.meta.url));

/** The absolute path of a file or folder in data/fetched/, such as "photos/camera.png". */
export function dataPath(name: string): string {
  const path = join(projectRoot, "data", "fetched", name);
  if (!existsSync(path)) {
    throw new Error(`data/fetched/${name} is missing. Run \`npm run data\` to fetch the data sets.`);
  }
  return path;
}
