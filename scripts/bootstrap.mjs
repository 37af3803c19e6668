// Every npm script starts here. Plain JavaScript, because in a fresh clone nothing can run TypeScript yet.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { withLock } from "./setup/lock.mjs";
import { root } from "./setup/paths.mjs";

/**
 * @param {string} path
 * @returns {Record<string, { version?: string, integrity?: string, optional?: boolean }>}
 */
function lockedPackages(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/** npm writes node_modules/.package-lock.json last, so an interrupted install counts as out of date. */
function packagesAreCurrent() {
  const installed = lockedPackages(join(root, "node_modules", ".package-lock.json"));
  return Object.entries(lockedPackages(join(root, "package-lock.json"))).every(([path, wanted]) => {
    if (!path.includes("node_modules/")) return true;
    const found = installed[path];
    return found ? found.version === wanted.version : wanted.optional === true;
  });
}

function installPackages() {
  if (packagesAreCurrent()) return true;
  console.log("Installing npm packages into node_modules/ ...");
  return spawnSync("npm ci --include=dev", { cwd: root, stdio: "inherit", shell: true }).status === 0;
}

// Notebook cells load ES modules with require().
if (!process.features.require_module) {
  console.error(`quasinorm needs Node 20.19+, 22.12+ or later; this is ${process.version}.`);
  process.exit(1);
}
if (!(await withLock("npm", installPackages))) {
  console.error("Could not install the npm packages. If you are offline, connect and run the command again.");
  process.exit(1);
}
const { register } = await import("tsx/esm/api");
register();
await import("./main.js");
