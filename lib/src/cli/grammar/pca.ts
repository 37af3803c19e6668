import type { Option } from "commander";
import { columnChoice, exponent, flag, limits, numeric } from "../flags.js";
import { type Definition, saves } from "./definition.js";

/** One number stays a number, which `--components` may repeat. */
function numericOrList(names: string, help: string): Option {
  const { parseArg } = numeric(names, help) as Required<Option>;
  const toNumber = (text: string): unknown => parseArg(text, undefined);
  return flag(names, help).argParser((text) =>
    text.includes(",") ? text.split(",").map(toNumber) : toNumber(text),
  );
}

export const pca = (): Definition => ({
  summary: "principal components that use few columns",
  files: { "<table>": "one sample a row, or a covariance or correlation matrix" },
  options: [
    ...columnChoice(),
    numeric("--components <k>", "how many (default 1)"),
    numericOrList("--nonzeros <n>", "the most columns in each, or a list with a count for each: 7,4,1"),
    numeric("--total-nonzeros <n>", "the most in all components together, shared out for the most variance"),
    exponent(),
    numeric("--bound <bound>", "on Σ|x|ᵖ of each, in place of --nonzeros"),
    flag("--covariance", "the table is a covariance or correlation matrix"),
    flag("--no-covariance", "its rows are samples, even if it looks like one"),
    flag("--standardize", "divide each column by its standard deviation"),
    ...saves("the loadings"),
    ...limits(),
  ],
  examples: [
    "pca table.csv --components 2 --nonzeros 3 --standardize",
    "pca table.csv --components 3 --total-nonzeros 8 --standardize",
    "pca correlations.csv --covariance --nonzeros 4,2,1",
  ],
  load: () => import("../commands/pca.js"),
});
