/** The command line's grammar. It loads nothing of the library, so that --help is quick. */
import { createRequire } from "node:module";
import { Command, type Option } from "commander";
import {
  columnChoice,
  exponent,
  flag,
  limits,
  list,
  method,
  numeric,
  numericOrAuto,
  oneColumn,
  output,
  reading,
  redis,
  repeatable,
  threads,
} from "./flags.js";
import type { CommandModule } from "./invocation.js";
import { withoutPasswords } from "./passwords.js";

interface Definition {
  summary: string;
  /** Each argument's form, and its meaning. */
  files: Record<string, string>;
  options: Option[];
  examples: string[];
  load(): Promise<CommandModule>;
}

const saves = (what: string): Option[] =>
  output(`write ${what} (.csv, .tsv, .npy), or the model (.json); may be repeated`);
const subsetSize = (): Option[] => [
  numeric("--nonzeros <k>", "the best model on this many columns"),
  flag("--certify", "prove those columns best, within --time-limit (default 60)"),
];
const target = (help: string): Option => oneColumn("--target <column>", help);

const definitions = (): Record<string, Definition> => ({
  fit: {
    summary: "the smallest regression or classifier of a table that predicts about as well as any",
    files: {
      "<table>": "as it comes: numbers, categories, dates and gaps",
      "[y]": "the target, in a file of its own",
    },
    options: [
      target("the table's column to predict"),
      flag("--kind <kind>", "told from the target unless given").choices(["regression", "classification"]),
      ...subsetSize(),
      ...columnChoice(),
      repeatable("--keep <columns>", "these columns must stay in"),
      repeatable("--categories <columns>", "the numbers in these columns are names of categories"),
      repeatable("--group <columns>", "these columns enter and leave together; repeat it for each group"),
      oneColumn("--weights <column>", "how much each row counts"),
      list("--class-weights <weights>", "balanced, or a list such as yes=5,no=1"),
      numeric("--folds <k>", "for cross-validation (default 5 or 10, by the table's size)"),
      threads(),
      ...output(
        "write the model (.json), a report (.html) or the coefficients (.csv, .tsv, .npy); may be repeated",
      ),
      ...limits().filter(({ long }) => long === "--time-limit" || long === "--seed"),
    ],
    examples: [
      "fit table.csv --target y --out model.json --out report.html",
      "fit table.csv --target y --nonzeros 5 --certify",
    ],
    load: () => import("./commands/fit.js"),
  },
  recover: {
    summary: "the sparsest x with Ax ≈ b, or the sparsest regression on a table",
    files: { "<A>": "the matrix, or a table that holds b too", "[b]": "the vector, in a file of its own" },
    options: [
      target("the table's column to explain"),
      ...columnChoice(),
      exponent(),
      numeric("--epsilon <bound>", "the bound on ‖Ax − b‖₂ (default 0)"),
      numericOrAuto("--lambda <weight>", "the penalty's weight, in place of a bound; auto cross-validates"),
      numeric("--folds <k>", "for --lambda auto (default 5)"),
      ...subsetSize(),
      flag("--intercept", "fit an unpenalised constant"),
      flag("--standardize", "penalise each column as if it had unit variance"),
      flag("--non-negative", "keep every coefficient at 0 or above"),
      ...method("admm, apg, fista, mcca, imcca, focuss, generalized-focuss"),
      ...saves("the coefficients"),
      ...limits(),
    ],
    examples: [
      "recover A.npy b.csv --p 0.5 --epsilon 0.1",
      "recover table.csv --target y --lambda auto --intercept --standardize --out model.json",
    ],
    load: () => import("./commands/recover.js"),
  },
  classify: {
    summary: "the two-class linear classifier with the fewest features or words",
    files: {
      "[data]": "a table, a LIBSVM file, or one class's raw mail as a folder or an mbox",
      "[labels]": "the labels in a file of their own, or the other class's mail",
    },
    options: [
      target("the table's column of labels"),
      ...columnChoice(),
      repeatable("--ham <folder>", "wanted mail, as a folder, an mbox or an archive; may be repeated"),
      repeatable("--spam <folder>", "spam, likewise; may be repeated"),
      numeric("--words <n>", "for mail, the size of the vocabulary (default 1899)"),
      exponent(),
      numericOrAuto(
        "--epsilon <bound>",
        "the bound on the mean hinge loss; 0.1 to 0.5 is usual, and auto cross-validates (default 0)",
      ),
      flag("--standardize", "penalise each column as if it had unit variance"),
      flag("--penalize-bias", "count the bias in the objective"),
      ...method("admm"),
      numeric(
        "--shards <n>",
        "deal the rows out to this many parts, solved side by side; --method admm is then Ashour's weighted mean",
      ),
      list(
        "--worker-shards <names>",
        "train on the shards that workers hold, with commas between, in place of data",
      ),
      redis("solve the shards on the workers of this server"),
      numeric("--timeout <seconds>", "how long to wait for Redis or a worker (default 15)"),
      threads(),
      ...saves("the weights"),
      ...limits(),
    ],
    examples: [
      "classify table.csv --target spam --epsilon 0.2",
      "classify ham/ spam/ --epsilon 0.2 --out filter.json",
    ],
    load: () => import("./commands/classify.js"),
  },
  complete: {
    summary: "the matrix of lowest rank that fills the gaps",
    files: { "<matrix>": "a table with empty or NA cells, or a sparse matrix of the known entries" },
    options: [
      flag("--triplets", "each line is a row's name, a column's name and a value"),
      ...columnChoice(),
      exponent(),
      numericOrAuto(
        "--epsilon <bound>",
        "the bound on the known entries' error; auto holds some out (default 0)",
      ),
      flag("--refit", "end with least squares at the rank found"),
      numeric("--rank <r>", "least squares at this rank, in place of a bound"),
      ...method("admm"),
      ...saves("the full matrix"),
      ...limits(),
    ],
    examples: [
      "complete ratings.csv --epsilon 4.4 --refit --out filled.csv",
      "complete votes.csv --triplets --epsilon auto --out model.json",
    ],
    load: () => import("./commands/complete.js"),
  },
  identify: {
    summary: "the linear system of lowest order that explains a record",
    files: {
      "<record>": "two columns: the input, then the output",
      "[y]": "the output, in a file of its own",
    },
    options: [
      oneColumn("--input <column>", "the input's column"),
      oneColumn("--output <column>", "the output's column"),
      numeric("--length <n>", "the samples of the impulse response (default 40)"),
      exponent(),
      numericOrAuto("--epsilon <bound>", "the bound on ‖y − h∗u‖₂; auto holds some samples out (default 0)"),
      flag("--remove-offset", "subtract the means of the input and output first"),
      flag("--stable", "admit only stable systems"),
      ...method("admm"),
      ...saves("the impulse response"),
      ...limits(),
    ],
    examples: ["identify io.dat --length 40 --epsilon auto --remove-offset"],
    load: () => import("./commands/identify.js"),
  },
  denoise: {
    summary: "remove Gaussian noise from an image",
    files: { "<image>": "a grey or colour PNG, JPEG or TIFF, or any matrix" },
    options: [
      exponent(),
      numeric("--sigma <deviation>", "of the noise, in the image's units; estimated by default"),
      numeric("--correction <S>", "larger smooths less; the default suits p"),
      numeric("--shifts <n>", "how many shifted estimates to average (default 8)"),
      numeric("--vanishing-moments <n>", "of the Daubechies wavelet (default 2)"),
      numeric("--levels <n>", "the most wavelet levels"),
      ...output("write the image (.png, .tif; if grey, also .csv, .tsv, .npy, .json); may be repeated"),
    ],
    examples: ["denoise noisy.png --out clean.png"],
    load: () => import("./commands/denoise.js"),
  },
  pca: {
    summary: "principal components that use few columns",
    files: { "<table>": "one sample a row" },
    options: [
      ...columnChoice(),
      numeric("--components <k>", "how many (default 1)"),
      numeric("--nonzeros <n>", "the most columns in each"),
      exponent(),
      numeric("--bound <bound>", "on Σ|x|ᵖ of each, in place of --nonzeros"),
      flag("--standardize", "divide each column by its standard deviation"),
      ...saves("the loadings"),
      ...limits(),
    ],
    examples: ["pca table.csv --components 2 --nonzeros 3 --standardize"],
    load: () => import("./commands/pca.js"),
  },
  predict: {
    summary: "apply a saved model to new data",
    files: {
      "<model>": "saved by --out model.json",
      "<data...>":
        "a table; for a completed matrix, pairs of row and column; for a mail filter, messages or folders",
    },
    options: [
      target("the column of true values, to score against"),
      ...columnChoice(),
      ...output("write the predictions (.csv, .tsv, .npy, .json) in place of printing them"),
    ],
    examples: ["predict model.json new.csv --out predictions.csv"],
    load: () => import("./commands/predict.js"),
  },
  worker: {
    summary: "do the trials and shards that others put on a Redis server",
    files: {},
    options: [
      redis("the server").env("QUASINORM_REDIS").makeOptionMandatory(),
      threads(),
      repeatable("--module <file>", "a module of your own experiments; may be repeated"),
      repeatable("--shard <name=file>", "a table that stays on this machine; may be repeated"),
      target("the shards' column of labels"),
      ...columnChoice(),
    ],
    examples: [
      "worker --redis redis://127.0.0.1:6379",
      "worker --redis redis://127.0.0.1:6379 --shard north=mail.csv --target spam",
    ],
    load: () => import("./commands/worker.js"),
  },
});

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
  for (const [name, { summary, files, options, examples, load }] of Object.entries(definitions())) {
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
