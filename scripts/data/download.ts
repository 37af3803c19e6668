import { readdirSync } from "node:fs";
import { join } from "node:path";
import { installJupyter } from "../setup/jupyter.js";
import { root } from "../setup/paths.mjs";
import { CommandError, type Exit, run } from "../setup/process.js";
import { nameOf, type Source } from "./manifest.js";

// Nothing in the wheel is run, so every machine takes the same one and one checksum serves.
const ONE_WHEEL = [
  "--only-binary=:all:",
  "--platform=win_amd64",
  "--python-version=3.12",
  "--implementation=cp",
];

async function pythonWithPip(): Promise<string> {
  for (const python of process.env.PYTHON ? [process.env.PYTHON] : ["python3", "python", "py"]) {
    if ((await run(python, ["-c", "import pip"], { capture: true })).ok) return python;
  }
  // Debian's Python comes without pip, but Jupyter's environment has one.
  await installJupyter();
  return join(root, ".venv", process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}

async function pipDownload({ name, version }: Source, directory: string): Promise<Exit> {
  const quietly = ["--quiet", "--disable-pip-version-check", "--no-input", "--retries=2"];
  const download = ["download", `${name}==${version}`, "--no-deps", "--dest", directory];
  return run(await pythonWithPip(), ["-m", "pip", ...download, ...ONE_WHEEL, ...quietly], { capture: true });
}

function npmPack({ name, version }: Source, directory: string): Promise<Exit> {
  // By default npm takes over a minute to conclude that it is offline.
  const quietly = ["--loglevel=error", "--fetch-retry-mintimeout=200", "--fetch-retry-maxtimeout=2000"];
  const args = [
    "pack",
    `${name}@${version}`,
    "--ignore-scripts",
    "--pack-destination",
    directory,
    ...quietly,
  ];
  // On Windows `npm` is a batch file, which needs a shell; the script behind it does not.
  const script = process.env.npm_execpath;
  return script?.endsWith("npm-cli.js")
    ? run(process.execPath, [script, ...args], { capture: true })
    : run("npm", args, { capture: true });
}

/** Saves a package into the empty `directory` with the user's own npm or pip, and returns its path. */
export async function download(source: Source, directory: string): Promise<string> {
  const { ok, output } = await (source.registry === "npm" ? npmPack : pipDownload)(source, directory);
  const [archive] = readdirSync(directory);
  if (ok && archive) return join(directory, archive);
  throw new CommandError(
    `${output.trim()}\n\nCould not download ${nameOf(source)} with ${source.registry}. ` +
      "If you are offline, connect and run `npm run data`.",
  );
}
