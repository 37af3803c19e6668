import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = resolve(fileURLToPath(import.meta.url), "..", "..", "..");
/** Locks, stamps and Jupyter's own state. Safe to delete. */
export const cacheDirectory = join(root, ".cache");
export const outputDirectory = join(root, "output");
