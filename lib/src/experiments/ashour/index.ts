export {
  type NoiseSweepMethod,
  type NoiseSweepParameters,
  noiseSweepTrial,
  type PointSummary,
  type RawAdmmOutcome,
  type RawAdmmParameters,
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
export { type SpamAdmmParameters, type SpamIterate, spamAdmmTrial } from "./spam-admm.js";
