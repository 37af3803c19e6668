import { columnChoice, exponent, flag, limits, method, numeric, numericOrAuto } from "../flags.js";
import { type Definition, saves, subsetSize, target } from "./definition.js";

export const recover = (): Definition => ({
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
  load: () => import("../commands/recover.js"),
});
