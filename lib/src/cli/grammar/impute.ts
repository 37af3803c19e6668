import { columnChoice, flag, limits } from "../flags.js";
import { type Definition, saves } from "./definition.js";

export const impute = (): Definition => ({
  summary: "fill the gaps of a measured table, or predict ratings, with no tuning",
  files: { "<table>": "as it comes, with empty or NA cells; or a sparse matrix of the known entries" },
  options: [
    flag("--triplets", "each line is a row's name, a column's name and a value"),
    ...columnChoice(),
    ...saves("the filled table"),
    ...limits(),
  ],
  examples: ["impute table.csv --out filled.csv", "impute ratings.csv --triplets --out model.json"],
  load: () => import("../commands/impute.js"),
});
