import { columnChoice, exponent, flag, limits, numeric } from "../flags.js";
import { type Definition, saves } from "./definition.js";

export const pca = (): Definition => ({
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
  load: () => import("../commands/pca.js"),
});
