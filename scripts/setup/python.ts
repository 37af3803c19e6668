import { join } from "node:path";
import { writeAtomically } from "./files.js";
import { root } from "./paths.mjs";
import { CommandError, run } from "./process.js";
import { ensure } from "./step.js";

export interface Environment {
  /** For messages. */
  readonly purpose: string;
  readonly folder: string;
  readonly requirements: string;
  /** The least minor version of Python 3. */
  readonly minor: number;
  /** Packages that come in as dependencies and are removed again. */
  readonly unwanted?: readonly string[];
}

const pythonIn = (folder: string): string =>
  join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");

export const pythonOf = ({ folder }: Environment): string => join(root, pythonIn(folder));

async function findPython({ purpose, minor }: Environment): Promise<string> {
  const candidates = process.env.PYTHON ? [process.env.PYTHON] : ["python3", "python", "py"];
  const probe = ["-c", `import sys; sys.exit(sys.version_info < (3, ${minor}))`];
  for (const candidate of candidates) {
    if ((await run(candidate, probe, { capture: true })).ok) return candidate;
  }
  throw new CommandError(
    `Python 3.${minor} or later is needed for ${purpose} (tried ${candidates.join(", ")}). Install it, or set PYTHON to its path.`,
  );
}

async function runOrExplain(command: string, args: readonly string[], advice: string): Promise<void> {
  const { ok, output } = await run(command, args, { capture: true });
  if (!ok) throw new CommandError(`${output.trim()}\n\n${advice}`);
}

export function installEnvironment(name: string, environment: Environment): Promise<void> {
  const { purpose, folder, requirements, unwanted } = environment;
  return ensure({
    name,
    inputs: [requirements],
    product: pythonIn(folder),
    async make() {
      const python = await findPython(environment);
      console.log(`Installing ${purpose} into ${folder}/ (about a minute, once) ...`);
      await runOrExplain(
        python,
        ["-m", "venv", "--clear", folder],
        `Could not create ${folder}. On Debian and Ubuntu, install the package python3-venv.`,
      );
      // Or the project's "type": "module" would apply to the scripts that JupyterLab runs with Node.
      writeAtomically(join(root, folder, "package.json"), '{ "type": "commonjs" }\n');
      await runOrExplain(
        pythonOf(environment),
        ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements],
        `Could not install ${purpose}. If you are offline, connect and run the command again.`,
      );
      if (unwanted)
        await run(pythonOf(environment), ["-m", "pip", "uninstall", "--yes", ...unwanted], { capture: true });
    },
  });
}
