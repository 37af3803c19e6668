export {
  type NoiseSweepMethod,
  type NoiseSweepParameters,
  noiseSweepTrial,
  type PointSummary,
  rawAdmmTrial,
} from "./noise-sweep.js";
export {
  type ProjectionTiming,
  type ProjectionTimingParameters,
  projectionTimingTrial,
} from "./projection-timing.js";
export {
  type Mailbox,
  mailFeatures,
  type SpamOutcome,
  type SpamParameters,
  type SpamSplit,
  spamTrial,
  splitMail,
} from "./spam.js";
export {
  gaussianInstance,
  type InstanceShape,
  type SparseInstance,
  twinColumnInstance,
} from "./sparse-instances.js";
