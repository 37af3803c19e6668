export { type BallOutcome, type BranchCurve, ballTrial, branchCurves } from "./ball-branches.js";
export {
  type CompletionMethod,
  type CompletionOutcome,
  type CompletionParameters,
  completionTrial,
} from "./completion.js";
export {
  type CompletionInstance,
  type CompletionShape,
  completionInstance,
  observeAtRandom,
} from "./completion-instances.js";
export {
  type DctInstance,
  type DctMethod,
  type DctOutcome,
  type DctParameters,
  type DctShape,
  dctInstance,
  dctTrial,
} from "./dct-trials.js";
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
export {
  type ExactRecoveryParameters,
  exactRecoveryTrial,
  uniformAmplitudeInstance,
} from "./exact-recovery.js";
export { fMeasure } from "./f-measure.js";
export {
  type HankelAdmmOutcome,
  hankelAdmmTrial,
  type IdentificationOutcome,
  type IdentificationParameters,
  identificationTrial,
} from "./identification.js";
export {
  type FeatureParameters,
  type FeatureResult,
  informativeFeaturesTrial,
} from "./informative-features.js";
export {
  type NoiseSweepMethod,
  type NoiseSweepParameters,
  noiseSweepTrial,
  type PointSummary,
  rawAdmmTrial,
} from "./noise-sweep.js";
export { sheppLogan } from "./phantom.js";
export { type PocsOutcome, type PocsParameters, pocsTrial } from "./pocs-trials.js";
export {
  type ProjectionTiming,
  type ProjectionTimingParameters,
  projectionTimingTrial,
} from "./projection-timing.js";
export { randomSystem, type SystemInstance, type SystemShape, systemInstance } from "./random-systems.js";
export {
  type Mailbox,
  mailFeatures,
  type SpamOutcome,
  type SpamParameters,
  type SpamSplit,
  scoreSpamFilter,
  spamTrial,
  splitMail,
} from "./spam.js";
export {
  gaussianInstance,
  type InstanceShape,
  type SparseInstance,
  twinColumnInstance,
} from "./sparse-instances.js";
export { type SupportParameters, supportTrial } from "./support-trials.js";
export {
  type ConvergenceOutcome,
  type ConvergenceParameters,
  convergenceTrial,
  type PhantomInstance,
  type PhantomOutcome,
  type PhantomShape,
  phantomInstance,
  phantomTrial,
} from "./tomography.js";
