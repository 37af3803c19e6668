import { constants } from "node:os";
import { bench } from "./commands/bench.js";
import { checkInstall } from "./commands/check-install.js";
import { lint, test, typecheck } from "./commands/checks.js";
import { lab } from "./commands/lab.js";
import { type Report, runProfile } from "./commands/notebooks.js";
import { build } from "./setup/build.js";
import { fetchData } from "./setup/index.js";
import { CommandError } from "./setup/process.js";

function print({ ok, summary }: Report): boolean {
  console.log(`\n${summary}`);
  return ok;
}

/** Each resolves to whether it succeeded. */
const commands: Record<string, (args: readonly string[]) => Promise<boolean>> = {
  start: (names) => runProfile("quick", names).then(print),
  reproduce: (names) => runProfile("paper", names).then(print),
  test: (args) => test(args).then(print),
  lab,
  bench,
  lint,
  typecheck,
  "check-install": checkInstall,
  build: () => build().then(() => true),
  data: () => fetchData().then(() => true),
};

// A signal's default action skips the "exit" listeners that stop our child processes.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

const [name, ...args] = process.argv.slice(2);
try {
  if (!Object.hasOwn(commands, name)) throw new CommandError(`Commands: ${Object.keys(commands).join(", ")}`);
  process.exitCode = (await commands[name](args)) ? 0 : 1;
} catch (error) {
  console.error(error instanceof CommandError ? error.message : error);
  process.exitCode = 1;
}
