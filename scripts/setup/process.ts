import { type ChildProcess, execFile, spawn } from "node:child_process";
import { constants } from "node:os";
import { join } from "node:path";
import { isatty } from "node:tty";
import { root } from "./paths.mjs";

/** A failure whose message says all the user needs: printed without a stack. */
export class CommandError extends Error {}

export interface RunOptions {
  readonly env?: NodeJS.ProcessEnv;
  /** Collect what the program prints instead of showing it. */
  readonly capture?: boolean;
  /** Leave it to the program to act on a signal, and wait for it to end. */
  readonly foreground?: boolean;
}

export interface Exit {
  readonly ok: boolean;
  readonly output: string;
}

let inForeground: ChildProcess | undefined;

/** A signal's default action skips the "exit" listeners that stop our child processes. */
export function handleSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      if (!inForeground) process.exit(128 + constants.signals[signal]);
      // A terminal has sent Ctrl-C to the program too, and a second would skip its question.
      if (signal !== "SIGINT" || !isatty(0)) inForeground.kill();
    });
  }
}

/** Runs a program from the project's root. Stopping this process stops the program too. */
export function run(command: string, args: readonly string[], options: RunOptions = {}): Promise<Exit> {
  return new Promise((resolve) => {
    const stdio = options.capture ? "pipe" : "inherit";
    const child = spawn(command, args, { cwd: root, env: { ...process.env, ...options.env }, stdio });
    if (options.foreground) inForeground = child;
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        output += text;
      });
    }
    const stop = (): boolean => child.kill();
    process.once("exit", stop);
    child.on("error", (error) => {
      output += error.message;
    });
    child.on("close", (code) => {
      process.off("exit", stop);
      if (inForeground === child) inForeground = undefined;
      resolve({ ok: code === 0, output });
    });
  });
}

/** What a program prints on stdout when run in `cwd`. Its failure is an error that holds all it printed. */
export function outputOf(command: string, args: readonly string[], cwd: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(command, args, { cwd, maxBuffer: 2 ** 26 }, (error, stdout) => {
      process.off("exit", stop);
      if (error) reject(new CommandError(`${error.message}\n${stdout}`.trim()));
      else resolve(stdout);
    });
    const stop = (): boolean => child.kill();
    process.once("exit", stop);
  });
}

// By path: node_modules/.bin/tsc is tslab's older compiler, and .bin entries are not portable to Windows.
const tools = {
  biome: "@biomejs/biome/bin/biome",
  knip: "knip/bin/knip.js",
  tsc: "typescript/bin/tsc",
  tsx: "tsx/dist/cli.mjs",
  vitest: "vitest/vitest.mjs",
};

export function toolPath(tool: keyof typeof tools): string {
  return join(root, "node_modules", tools[tool]);
}

export function runTool(tool: keyof typeof tools, args: readonly string[]): Promise<Exit> {
  return run(process.execPath, [toolPath(tool), ...args]);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
