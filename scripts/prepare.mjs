// npm's `prepare`: builds lib when the project is installed from a git URL. npm has installed the tools by
// now, so this bypasses bootstrap.mjs, which would start another install.
import { existsSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { root } from "./setup/paths.mjs";

const start = relative(root, process.env.INIT_CWD ?? root);
const startedInClone = !start.startsWith("..") && !isAbsolute(start);

// `npm ci` and `npx quasinorm` in a clone run this too, and neither should wait for a build.
const inHaste = ["ci", "exec"].includes(process.env.npm_command ?? "");
// As after `npm install --omit=dev`. The next npm script installs them, and builds.
const lacksTools = !existsSync(join(root, "node_modules", "tsx"));

if (!(startedInClone && (inHaste || lacksTools))) {
  const { register } = await import("tsx/esm/api");
  register();
  const { buildLibrary } = await import("./setup/build.js");
  await buildLibrary();
}
