import { flag, numeric } from "../flags.js";
import { type Definition, IMAGE, restoring } from "./definition.js";

export const inpaint = (): Definition => ({
  summary: "fill in the missing pixels of an image",
  files: IMAGE,
  options: [
    flag("--mask <file>", "white, or not 0, on the holes (default: transparent pixels and NaN)"),
    numeric("--sigma <deviation>", "of the noise, to smooth the known pixels too; by default they are kept"),
    numeric("--softness <pixels>", "of the edges, from 0 to 1 (default 0.6, or 0 for a drawing)"),
    ...restoring(),
  ],
  examples: [
    "inpaint scratched.jpg --mask scratches.png --out mended.png",
    "inpaint erased.png --out filled.png",
  ],
  load: () => import("../commands/inpaint.js"),
});
