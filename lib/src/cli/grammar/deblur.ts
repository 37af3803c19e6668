import { flag, numeric } from "../flags.js";
import { type Definition, IMAGE, restoring } from "./definition.js";

export const deblur = (): Definition => ({
  summary: "undo a known blur of an image",
  files: IMAGE,
  options: [
    numeric("--blur <deviation>", "of a Gaussian blur, in pixels").conflicts("kernel"),
    flag("--kernel <file>", "any other blur: a matrix, or the image of a point of light"),
    numeric("--sigma <deviation>", "of the noise, in the image's units; estimated by default"),
    ...restoring(),
  ],
  examples: [
    "deblur soft.jpg --blur 1.5 --out sharp.png",
    "deblur shaken.png --kernel streak.csv --out sharp.png",
  ],
  load: () => import("../commands/deblur.js"),
});
