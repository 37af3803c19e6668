export { type BallOutcome, type BranchCurve, ballTrial, branchCurves } from "./ball-branches.js";
export {
  type DenoisingParameters,
  denoisingTrial,
  fitPrior,
  magnitudeDensity,
  noisyPhoto,
  type Photo,
  type PriorFit,
  psnr,
  waveletDetails,
} from "./denoising.js";
export { fMeasure } from "./f-measure.js";
export {
  type FeatureParameters,
  type FeatureResult,
  informativeFeaturesTrial,
} from "./informative-features.js";
export { type PocsOutcome, type PocsParameters, pocsTrial } from "./pocs-trials.js";
export { type SupportParameters, supportTrial } from "./support-trials.js";
