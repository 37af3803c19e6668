import { delimiter, dirname, join } from "node:path";
import { cacheDirectory, root } from "./paths.mjs";
import { CommandError, type Exit, type RunOptions, run } from "./process.js";
import { ensure } from "./step.js";

export const kernelName = "quasinorm";
const requirements = "scripts/jupyter/requirements.txt";
const venvPython = join(".venv", process.platform === "win32" ? "Scripts/python.exe" : "bin/python");

async function findPython(): Promise<string> {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ["python3", "python", "py"];
  const probe = ["-c", "import sys; sys.exit(sys.version_info < (3, 9))"];
  for (const candidate of candidates) {
    if ((await run(candidate, probe, { capture: true })).ok) return candidate;
  }
  throw new CommandError(
    `Jupyter needs Python 3.9 or later (tried ${candidates.join(", ")}). Install it, or set PYTHON to its path.`,
  );
}

async function runOrExplain(command: string, args: readonly string[], advice: string): Promise<void> {
  const { ok, output } = await run(command, args, { capture: true });
  if (!ok) throw new CommandError(`${output.trim()}\n\n${advice}`);
}

export function installJupyter(): Promise<void> {
  return ensure({
    name: "jupyter",
    inputs: [requirements],
    product: venvPython,
    async make() {
      const python = await findPython();
      console.log("Installing JupyterLab and nbconvert into .venv/ (about a minute, once) ...");
      await runOrExplain(
        python,
        ["-m", "venv", "--clear", ".venv"],
        "Could not create .venv. On Debian and Ubuntu, install the package python3-venv.",
      );
      await runOrExplain(
        join(root, venvPython),
        ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements],
        "Could not install Jupyter. If you are offline, connect and run the command again.",
      );
      // An optional checker of IRIs that compiles a grammar for 3 s at every start of nbconvert.
      await run(join(root, venvPython), ["-m", "pip", "uninstall", "--yes", "rfc3987-syntax"], {
        capture: true,
      });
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
  return run(join(root, venvPython), ["-m", application, ...args], { ...options, env });
}
