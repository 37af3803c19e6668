export { compose, diagonal, identity, scale, selectRows, stack } from "./algebra.js";
export { type BlurOptions, blur } from "./blur.js";
export { dct, partialDct } from "./dct.js";
export { dct2d } from "./dct2d.js";
export { type GradientOptions, gradient } from "./gradient.js";
export { inverse } from "./inverse.js";
export { type RandomMaskOptions, radialMask, randomMask } from "./masks.js";
export { type RadonTransform, radon } from "./radon.js";
export { type MaskInput, partialFourier, pixelMask } from "./sampling.js";
export {
  type WaveletBand,
  type WaveletBand2d,
  type WaveletOptions,
  type WaveletTransform,
  wavelet,
  wavelet2d,
} from "./wavelet.js";
