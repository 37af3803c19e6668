/** Tells a Python environment's Jupyter of this kernel, and its papermill how to write TypeScript. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function pythons(): string[] {
  const program = process.platform === "win32" ? "Scripts/python.exe" : "bin/python";
  const own = [process.env.VIRTUAL_ENV, ".venv"].flatMap((folder) => (folder ? [join(folder, program)] : []));
  return [...own.filter((path) => existsSync(path)), "python3", "python"];
}

export interface Registration {
  /** By default that of the active virtual environment, or of `.venv`, or the one on the path. */
  readonly python?: string;
  /** For all of this user's Jupyters, and not only the Python's own. */
  readonly user?: boolean;
  /** The folder that holds `share/jupyter`, in place of the Python's own. */
  readonly prefix?: string;
}

/** Returns what was written, as lines for the user. */
export function registerKernel({ python, user = false, prefix }: Registration): string {
  const spec = {
    // This Node, whatever Jupyter's path holds.
    argv: [process.execPath, beside("../../dist/kernel/main.js"), "{connection_file}"],
    display_name: "TypeScript (quasinorm)",
    language: "typescript",
    interrupt_mode: "message",
  };
  const args = [beside("../../python/register.py"), JSON.stringify({ spec, user, prefix })];
  const candidates = python ? [python] : pythons();
  for (const candidate of candidates) {
    try {
      return execFileSync(candidate, args, { encoding: "utf8", stdio: "pipe" }).trim();
    } catch (error) {
      const { code, stderr, message } = error as NodeJS.ErrnoException & { stderr?: string };
      if (code !== "ENOENT") throw new Error(stderr?.trim() || message);
    }
  }
  throw new Error(
    `No Python was found (tried ${candidates.join(", ")}). Name the one that has Jupyter with --python.`,
  );
}
