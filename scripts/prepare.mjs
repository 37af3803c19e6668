// npm's `prepare`: builds lib when the project is installed from a git URL. npm has installed the tools by
// now, so this bypasses bootstrap.mjs, which would start another install.
import { isAbsolute, relative } from "node:path";
import { root } from "./setup/paths.mjs";

const start = relative(root, process.env.INIT_CWD ?? root);
const startedInClone = !start.startsWith("..") && !isAbsolute(start);

// `npm ci` and `npx quasinorm` in a clone run this too, and neither should wait for a build.
if (!(startedInClone && ["ci", "exec"].includes(process.env.npm_command ?? ""))) {
  const { register } = await import("tsx/esm/api");
  register();
  const { buildLibrary } = await import("./setup/build.js");
  await buildLibrary();
}
