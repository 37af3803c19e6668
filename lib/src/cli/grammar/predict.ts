import { columnChoice, output } from "../flags.js";
import { type Definition, target } from "./definition.js";

export const predict = (): Definition => ({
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
  load: () => import("../commands/predict.js"),
});
