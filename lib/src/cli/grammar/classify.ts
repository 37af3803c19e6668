import {
  columnChoice,
  exponent,
  flag,
  limits,
  list,
  method,
  numeric,
  numericOrAuto,
  redis,
  repeatable,
  threads,
} from "../flags.js";
import { type Definition, saves, target } from "./definition.js";

export const classify = (): Definition => ({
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
  load: () => import("../commands/classify.js"),
});
