export {
  type BallOutcome,
  type BranchCurve,
  type BranchParameters,
  type BranchShape,
  ballTrial,
  branchCurves,
  branchInstance,
  branchShapeTrial,
} from "./ball-branches.js";
export {
  correctionsTrial,
  type DenoisingParameters,
  denoisingTrial,
  fitPrior,
  type MapParameters,
  magnitudeDensity,
  mapEstimate,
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
