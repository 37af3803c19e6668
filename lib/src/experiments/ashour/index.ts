export {
  type NoiseSweepMethod,
  type NoiseSweepParameters,
  noiseSweepTrial,
  type PointSummary,
  type RawAdmmParameters,
  rawAdmmTrial,
} from "./noise-sweep.js";
export {
  type Mailbox,
  mailFeatures,
  type SpamAdmmParameters,
  type SpamIterate,
  type SpamOutcome,
  type SpamParameters,
  type SpamSplit,
  scoreSpamFilter,
  spamAdmmTrial,
  spamTrial,
  splitMail,
} from "./spam.js";
