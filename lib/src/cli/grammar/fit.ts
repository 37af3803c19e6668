import {
  columnChoice,
  flag,
  limits,
  list,
  numeric,
  oneColumn,
  output,
  repeatable,
  threads,
} from "../flags.js";
import { type Definition, subsetSize, target } from "./definition.js";

export const fit = (): Definition => ({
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
  load: () => import("../commands/fit.js"),
});
