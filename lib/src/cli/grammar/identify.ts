import { exponent, flag, limits, list, method, numeric, numericOrAuto } from "../flags.js";
import { type Definition, saves } from "./definition.js";

export const identify = (): Definition => ({
  summary: "the linear system of lowest order that explains a record",
  files: {
    "<record>": "two columns, the input and then the output; or more, with --input or --output",
    "[y]": "the outputs, in a file of their own",
  },
  options: [
    list("--input <columns>", "the inputs' columns, by name or number, with commas between"),
    list("--output <columns>", "the outputs' columns"),
    numericOrAuto(
      "--epsilon <bound>",
      "the bound on ‖y − h∗u‖₂; auto fits the simulation, and chooses the order, dead time and offsets (default: 0 if that can be met, else auto)",
    ),
    numeric("--order <n>", "fit this many states, those of the dead time included"),
    numeric(
      "--length <n>",
      "the samples of the impulse response (default 40, or with auto until it dies out)",
    ),
    exponent(),
    flag(
      "--remove-offset",
      "allow for offsets in the input and output (default: with auto, if the data call for them)",
    ),
    flag("--no-remove-offset", "allow for no offsets"),
    flag("--stable", "admit only stable systems"),
    ...method("admm"),
    ...saves("the impulse response"),
    ...limits(),
  ],
  examples: [
    "identify io.dat --epsilon auto --out system.json",
    "identify plant.csv --input 1,2 --output 3,4",
  ],
  load: () => import("../commands/identify.js"),
});
