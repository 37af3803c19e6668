/** `npx quasinorm-kernel install` */
import { parseArgs } from "node:util";
import { registerKernel } from "./register.js";

const USAGE = `Usage: quasinorm-kernel install [options]

Registers the Jupyter kernel "TypeScript (quasinorm)".

  --python PATH   the Python that has Jupyter; by default the active environment's, .venv's, or python3
  --user          register for all of your Jupyters, not only that Python's
  --prefix DIR    register in DIR/share/jupyter instead`;

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      python: { type: "string" },
      user: { type: "boolean" },
      prefix: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) console.log(USAGE);
  else if (positionals.join(" ") !== "install") throw new Error(USAGE);
  else if (values.user && values.prefix) throw new Error("Give --user or --prefix, not both.");
  else console.log(registerKernel(values));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
