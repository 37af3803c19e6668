export {
  type NoiseSweepMethod,
  type NoiseSweepParameters,
  noiseSweepTrial,
  type PointSummary,
  rawAdmmTrial,
} from "./noise-sweep.js";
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
