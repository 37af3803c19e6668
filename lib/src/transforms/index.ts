export { dct, partialDct } from "./dct.js";
export { dct2d } from "./dct2d.js";
export { type GradientOptions, gradient } from "./gradient.js";
export { inverse } from "./inverse.js";
export { type RadonTransform, radon } from "./radon.js";
export {
  type WaveletBand,
  type WaveletBand2d,
  type WaveletOptions,
  type WaveletTransform,
  wavelet,
  wavelet2d,
} from "./wavelet.js";
