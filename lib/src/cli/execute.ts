import { existsSync, statSync } from "node:fs";
import { extname } from "node:path";
import type { Command } from "commander";
import { InfeasibleError, InputError, LimitError, QuasinormError } from "../core/errors.js";
import { checkWritable, FileError } from "../io/index.js";
import { openTable } from "../io/open.js";
import { EXIT } from "./exit-codes.js";
import { inFlags } from "./flag-words.js";
import { opener, READING_FLAGS, readOptions, splitVariable } from "./inputs.js";
import type { CommandModule, Invocation, OwnFlags, Report } from "./invocation.js";
import { withoutPasswords } from "./passwords.js";
import { ProgressLine } from "./progress.js";
import { closing, uninterrupted } from "./signals.js";
import { printable, toJson } from "./text.js";

const OWN_FLAGS: readonly string[] = [
  "target",
  "features",
  "ignore",
  "keep",
  "categories",
  "group",
  "weights",
  "classWeights",
  "ham",
  "spam",
  "words",
  "triplets",
  "blur",
  "kernel",
  "mask",
  "input",
  "output",
  "out",
  "json",
  ...READING_FLAGS,
  "rowNames",
  "keepRowNames",
  "shards",
  "workerShards",
  "redis",
  "threads",
  "timeout",
  "module",
  "shard",
] satisfies (keyof OwnFlags)[];
const EXTENSIONS = [".csv", ".tsv", ".npy", ".json"];

/** Before the work, so that a long solve is not lost to a typing error. */
function checkOutput(path: string, extensions: readonly string[], files: readonly string[]): void {
  if (!extensions.includes(extname(path).toLowerCase()))
    throw new FileError(path, `--out must end in one of ${extensions.join(", ")}`);
  checkWritable(path);
  const identity = (file: string): string | undefined => {
    const found = existsSync(file) ? statSync(file, { bigint: true }) : undefined;
    return found && `${found.dev}:${found.ino}`;
  };
  if (identity(path) && files.some((file) => identity(splitVariable(file).path) === identity(path))) {
    throw new FileError(path, "is also an input; give --out another name");
  }
}

function print(report: Report, { json, out = [] }: OwnFlags): void {
  const summary = printable([...report.summary, ...out.map((path) => `Wrote ${path}`), ""].join("\n"));
  if (json) process.stdout.write(`${toJson(report.fields)}\n`);
  else if (report.listing && out.length === 0) {
    for (const chunk of report.listing())
      process.stdout.write(process.stdout.isTTY ? printable(chunk) : chunk);
    process.stderr.write(summary);
  } else process.stdout.write(summary);
}

/** The library names its arguments; the user knows them as flags and files. */
function explain(error: QuasinormError, command: Command, aliases: Record<string, string>): string {
  const flag =
    error instanceof FileError
      ? undefined
      : command.options.find((option) => option.attributeName() === error.argument)?.long;
  const alias = Object.hasOwn(aliases, error.argument) ? aliases[error.argument] : flag;
  return (alias ?? error.argument) + error.message.slice(error.argument.length);
}

/** Runs a parsed command, and returns its exit code. */
export async function execute(module: CommandModule, command: Command): Promise<number> {
  const line = new ProgressLine();
  const say = (text: string): void => {
    line.clear();
    process.stderr.write(`${withoutPasswords(printable(inFlags(text)))}\n`);
  };
  const flags = command.opts<OwnFlags>();
  const { out = [] } = flags;
  const open = opener();
  const invocation: Invocation = {
    files: command.args,
    flags,
    options: Object.fromEntries(Object.entries(flags).filter(([key]) => !OWN_FLAGS.includes(key))),
    aliases: {},
    closing,
    open,
    onIteration: ({ iteration, residual }) =>
      line.show(() => `iteration ${iteration}, residual ${residual.toExponential(1)}`),
    progress: (text) => line.show(() => text),
    warn: (text) => say(`warning: ${text}`),
    table(file, defaults) {
      const { variable, ...opened } = open(file);
      return openTable(opened, { onWarning: invocation.warn, ...defaults, ...readOptions(flags), variable });
    },
  };
  try {
    const inputs = [...command.args, flags.kernel, flags.mask].filter((file) => file !== undefined);
    for (const path of out) checkOutput(path, module.extensions ?? EXTENSIONS, inputs);
    const report = await module.run(invocation);
    line.clear();
    for (const path of out) await uninterrupted(() => report.write(path));
    print(report, flags);
    const { status = "converged", reason } = report.fields as { status?: string; reason?: string };
    const caveat =
      !("nonzeros" in flags) && command.options.some(({ long }) => long === "--epsilon")
        ? ", and it may miss the bound"
        : "";
    if (status === "converged") return EXIT.done;
    invocation.warn(`not converged (${reason ?? status}); this is the best point so far${caveat}`);
    return EXIT.notConverged;
  } catch (error) {
    if (!(error instanceof QuasinormError)) throw error;
    const unreachable = error instanceof InfeasibleError;
    say(`error: ${explain(error, command, invocation.aliases)}`);
    if (unreachable && module.unreachableHint) say(module.unreachableHint(invocation).join("\n"));
    return unreachable || error instanceof InputError || error instanceof LimitError
      ? EXIT.badInput
      : EXIT.failed;
  }
}
