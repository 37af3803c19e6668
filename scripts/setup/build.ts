import { chmodSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { readManifest } from "../install/manifest.js";
import { filesUnder, writeAtomically } from "./files.js";
import { cacheDirectory, root } from "./paths.mjs";
import { CommandError, runTool } from "./process.js";
import { ensure } from "./step.js";

function buildKernels(): Promise<void> {
  return ensure({
    name: "kernels",
    inputs: ["lib/kernels", "scripts/build-kernels.ts", "package-lock.json"],
    product: "lib/src/linalg/kernels/wasm.generated.ts",
    async make() {
      console.log("Compiling the WebAssembly kernels ...");
      const { ok } = await runTool("tsx", ["scripts/build-kernels.ts"]);
      if (!ok) throw new CommandError("The kernels in lib/kernels did not compile.");
    },
  });
}

/** Touches only the files that differ, so that a running kernel is told of a rebuild only when there is one. */
function publish(built: string, dist: string): void {
  for (const file of filesUnder(built)) {
    const [target, text] = [join(dist, relative(built, file)), readFileSync(file, "utf8")];
    if (!existsSync(target) || readFileSync(target, "utf8") !== text) writeAtomically(target, text);
  }
  for (const file of filesUnder(dist)) if (!existsSync(join(built, relative(dist, file)))) rmSync(file);
}

function buildWorkspace(name: string, workspace: string, dependencies: readonly string[]): Promise<void> {
  const own = ["src", "tsconfig.json", "package.json"].map((path) => join(workspace, path));
  return ensure({
    name,
    inputs: [...own, ...dependencies, "tsconfig.base.json", "package-lock.json"],
    product: join(workspace, "dist", "index.js"),
    async make() {
      console.log(`Building ${workspace} ...`);
      const built = join(cacheDirectory, "build", name);
      rmSync(built, { recursive: true, force: true });
      // Checking types is the job of `npm run typecheck`; without it a build takes a fraction of the time.
      const { ok } = await runTool("tsc", [
        "-p",
        workspace,
        "--noCheck",
        "--incremental",
        "false",
        "--outDir",
        built,
      ]);
      if (!ok) throw new CommandError(`${workspace} did not compile.`);
      publish(built, join(root, workspace, "dist"));
    },
  });
}

export async function buildLibrary(): Promise<void> {
  await buildKernels();
  await buildWorkspace("lib", "lib", []);
  for (const bin of Object.values(readManifest("lib").bin)) {
    for (const file of filesUnder(join(root, "lib", bin))) chmodSync(file, 0o755);
  }
}

export async function build(): Promise<void> {
  await buildLibrary();
  await buildWorkspace("kit", "notebooks/kit", ["lib/src"]);
}
