import { exponent, flag, limits, method, numeric, numericOrAuto, oneColumn } from "../flags.js";
import { type Definition, saves } from "./definition.js";

export const identify = (): Definition => ({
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
  load: () => import("../commands/identify.js"),
});
