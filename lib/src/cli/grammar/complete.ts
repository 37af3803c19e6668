import { columnChoice, exponent, flag, limits, method, numeric, numericOrAuto } from "../flags.js";
import { type Definition, saves } from "./definition.js";

export const complete = (): Definition => ({
  summary: "the matrix of lowest rank that fills the gaps; for measured data, see impute",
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
    numericOrAuto(
      "--ridge <variance>",
      "the noise that steadies --rank and --refit; 0 is plain least squares (default auto)",
    ),
    ...method("admm"),
    ...saves("the full matrix"),
    ...limits(),
  ],
  examples: [
    "complete ratings.csv --epsilon auto --out filled.csv",
    "complete votes.csv --triplets --rank 3 --out model.json",
  ],
  load: () => import("../commands/complete.js"),
});
