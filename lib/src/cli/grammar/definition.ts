/** What a command declares. The grammar loads nothing of the library, so that --help is quick. */
import type { Option } from "commander";
import { flag, limits, numeric, oneColumn, output } from "../flags.js";
import type { CommandModule } from "../invocation.js";

export interface Definition {
  summary: string;
  /** Each argument's form, and its meaning. */
  files: Record<string, string>;
  options: Option[];
  examples: string[];
  load(): Promise<CommandModule>;
}

export const saves = (what: string): Option[] =>
  output(`write ${what} (.csv, .tsv, .npy), or the model (.json); may be repeated`);
export const subsetSize = (): Option[] => [
  numeric("--nonzeros <k>", "the best model on this many columns"),
  flag("--certify", "prove those columns best, within --time-limit (default 60)"),
];
export const target = (help: string): Option => oneColumn("--target <column>", help);

export const IMAGE = { "<image>": "a grey or colour PNG, JPEG or TIFF, or any matrix" };
export const savesImage = (): Option[] =>
  output("write the image (.png, .tif; if grey, also .csv, .tsv, .npy, .json); may be repeated");
export const restoring = (): Option[] => [
  numeric("--p <p>", "the exponent on the gradient, in (0, 1] (default 1)"),
  ...savesImage(),
  ...limits().filter(({ long }) => long !== "--seed"),
];
