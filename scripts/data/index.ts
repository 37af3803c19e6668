import { join } from "node:path";
import { root } from "../setup/paths.mjs";
import { fetchPackages } from "./fetch.js";
import { readManifest } from "./manifest.js";

/** Fetches whatever data/manifest.json lists and data/fetched/ lacks. */
export function fetchAllData(): Promise<void> {
  return fetchPackages(readManifest(), join(root, "data", "fetched"));
}
