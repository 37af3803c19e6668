/** The command line: its commands, and the flags and help that all share. */
import { createRequire } from "node:module";
import { Command } from "commander";
import { reading } from "./flags.js";
import { classify } from "./grammar/classify.js";
import { complete } from "./grammar/complete.js";
import { deblur } from "./grammar/deblur.js";
import { denoise } from "./grammar/denoise.js";
import { fit } from "./grammar/fit.js";
import { identify } from "./grammar/identify.js";
import { impute } from "./grammar/impute.js";
import { inpaint } from "./grammar/inpaint.js";
import { pca } from "./grammar/pca.js";
import { predict } from "./grammar/predict.js";
import { recover } from "./grammar/recover.js";
import { worker } from "./grammar/worker.js";
import { withoutPasswords } from "./passwords.js";

const COMMANDS = {
  fit,
  recover,
  classify,
  impute,
  complete,
  identify,
  denoise,
  deblur,
  inpaint,
  pca,
  predict,
  worker,
};

const FOOTER = `
Files may be CSV or other text tables, .xlsx, Parquet, JSON, ARFF, LIBSVM, .npy, .npz, .mat, HDF5, Matrix Market, PNG, JPEG or TIFF,
also inside .gz, .bz2, .zip or .tar. Name a variable, sheet or archived file as file.mat:name. - is standard input.
Exit codes: 0 done, 1 failed, 2 bad input or an unreachable bound, 3 not converged.`;

export function program(): Command {
  const { version } = createRequire(import.meta.url)("../../package.json") as { version: string };
  const root = new Command("quasinorm")
    .description("Sparse and low-rank recovery by ℓp minimisation")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) });
  root.addHelpText("after", `\nExample:\n  quasinorm fit table.csv --target y\n${FOOTER}`);
  for (const [name, define] of Object.entries(COMMANDS)) {
    const { summary, files, options, examples, load } = define();
    const command = root.command(name).description(summary);
    for (const [form, meaning] of Object.entries(files)) command.argument(form, meaning);
    for (const option of [...options, ...reading()]) command.addOption(option);
    command.addHelpText(
      "after",
      `\nExamples:\n${examples.map((line) => `  quasinorm ${line}\n`).join("")}${FOOTER}`,
    );
    command.action(async () => {
      const { execute } = await import("./execute.js");
      process.exitCode = await execute(await load(), command);
    });
  }
  return root;
}
