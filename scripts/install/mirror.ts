/** Copies lib's entry points and dependencies into the root package.json. */
import { join } from "node:path";
import { writeAtomically } from "../setup/files.js";
import { root } from "../setup/paths.mjs";
import { mirroredFields, readManifest } from "./manifest.js";

const manifest = { ...readManifest("."), ...mirroredFields() };
writeAtomically(join(root, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
