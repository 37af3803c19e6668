import { updateReports } from "./api/reports.js";
import { bench } from "./commands/bench.js";
import { checkInstall } from "./commands/check-install.js";
import { checkNode } from "./commands/check-node.js";
import { lint, test, typecheck } from "./commands/checks.js";
import { lab } from "./commands/lab.js";
import { type Report, runCommand } from "./commands/notebooks.js";
import { build } from "./setup/build.js";
import { fetchData, setUpNotebooks } from "./setup/index.js";
import { CommandError, handleSignals } from "./setup/process.js";

function print({ ok, summary }: Report): boolean {
  console.log(`\n${summary}`);
  return ok;
}

/** Each resolves to whether it succeeded. */
const commands: Record<string, (args: readonly string[]) => Promise<boolean>> = {
  start: (args) => runCommand("quick", args).then(print),
  reproduce: (args) => runCommand("paper", args).then(print),
  test: (args) => test(args).then(print),
  lab,
  api: updateReports,
  bench,
  lint,
  typecheck,
  "check-install": checkInstall,
  "check-node": checkNode,
  setup: () => setUpNotebooks().then(() => true),
  build: () => build().then(() => true),
  data: () => fetchData().then(() => true),
};

handleSignals();

const [name, ...args] = process.argv.slice(2);
try {
  if (!Object.hasOwn(commands, name)) throw new CommandError(`Commands: ${Object.keys(commands).join(", ")}`);
  process.exitCode = (await commands[name](args)) ? 0 : 1;
} catch (error) {
  console.error(error instanceof CommandError ? error.message : error);
  process.exitCode = 1;
}
