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
  denoisingProblem,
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
  featureProblem,
  informativeFeaturesTrial,
} from "./informative-features.js";
export { type PocsOutcome, type PocsParameters, pocsProblem, pocsTrial } from "./pocs-trials.js";
export { type SupportParameters, type SupportShape, supportProblem, supportTrial } from "./support-trials.js";
