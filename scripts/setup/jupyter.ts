import { delimiter, dirname, join } from "node:path";
import { registerKernel } from "../../notebooks/kit/src/kernel/register.js";
import { cacheDirectory, root } from "./paths.mjs";
import { type Exit, type RunOptions, run } from "./process.js";
import { type Environment, installEnvironment, pythonOf } from "./python.js";
import { ensure } from "./step.js";

export const kernelName = "quasinorm";

const JUPYTER: Environment = {
  purpose: "JupyterLab and nbconvert",
  folder: ".venv",
  requirements: "scripts/jupyter/requirements.txt",
  minor: 9,
  // An optional checker of IRIs that compiles a grammar for 3 s at every start of nbconvert.
  unwanted: ["rfc3987-syntax"],
};

export const jupyterPython = pythonOf(JUPYTER);

/** Also registers the kernel inside .venv, so that its own `jupyter` and `papermill` find it. */
export async function installJupyter(): Promise<void> {
  await installEnvironment("jupyter", JUPYTER);
  await ensure({
    name: "kernel",
    inputs: [JUPYTER.requirements, "notebooks/kit/python", "notebooks/kit/src/kernel/register.ts"],
    setting: process.execPath,
    product: join(JUPYTER.folder, "share", "jupyter", "kernels", kernelName, "kernel.json"),
    async make() {
      registerKernel({ python: jupyterPython });
    },
  });
}

/** Runs a Jupyter application with our kernel, leaving the user's own Jupyter settings unread and unchanged. */
export function runJupyter(
  application: "nbconvert" | "jupyterlab",
  args: readonly string[],
  options: RunOptions = {},
): Promise<Exit> {
  const state = join(cacheDirectory, "jupyter");
  const env = {
    // The kernel runs on the same Node as this process.
    PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH}`,
    JUPYTER_PATH: join(root, "scripts", "jupyter"),
    JUPYTER_CONFIG_DIR: join(state, "config"),
    JUPYTER_DATA_DIR: join(state, "data"),
    JUPYTER_RUNTIME_DIR: join(state, "runtime"),
    IPYTHONDIR: join(state, "ipython"),
    ...options.env,
  };
  return run(jupyterPython, ["-m", application, ...args], { ...options, env });
}
