import { exponent, numeric } from "../flags.js";
import { type Definition, IMAGE, savesImage } from "./definition.js";

export const denoise = (): Definition => ({
  summary: "remove Gaussian noise from an image",
  files: IMAGE,
  options: [
    exponent(),
    numeric("--sigma <deviation>", "of the noise, in the image's units; estimated by default"),
    numeric("--correction <S>", "larger smooths less; the default suits p"),
    numeric("--shifts <n>", "how many shifted estimates to average (default 8)"),
    numeric("--vanishing-moments <n>", "of the Daubechies wavelet (default 2)"),
    numeric("--levels <n>", "the most wavelet levels"),
    ...savesImage(),
  ],
  examples: ["denoise noisy.png --out clean.png"],
  load: () => import("../commands/denoise.js"),
});
