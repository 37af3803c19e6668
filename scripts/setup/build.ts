import { chmodSync, existsSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { readManifest } from "../install/manifest.js";
import { filesUnder } from "./files.js";
import { root } from "./paths.mjs";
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

/** tsc leaves behind what it built from a source that has since been deleted. */
function removeOrphans(workspace: string): void {
  const dist = join(root, workspace, "dist");
  for (const built of filesUnder(dist)) {
    const stem = /^(.*)\.(js|d\.ts)$/.exec(relative(dist, built))?.[1];
    if (stem && !existsSync(join(root, workspace, "src", `${stem}.ts`))) rmSync(built);
  }
}

function buildWorkspace(name: string, workspace: string, dependencies: readonly string[]): Promise<void> {
  const own = ["src", "tsconfig.json", "package.json"].map((path) => join(workspace, path));
  return ensure({
    name,
    inputs: [...own, ...dependencies, "tsconfig.base.json", "package-lock.json"],
    product: join(workspace, "dist", "index.js"),
    async make() {
      console.log(`Building ${workspace} ...`);
      // Checking types is the job of `npm run typecheck`; without it a build takes a fraction of the time.
      const { ok } = await runTool("tsc", ["-p", workspace, "--noCheck", "--incremental", "false"]);
      if (!ok) throw new CommandError(`${workspace} did not compile.`);
      removeOrphans(workspace);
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
