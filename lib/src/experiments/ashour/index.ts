export {
  type NoiseSweepMethod,
  type NoiseSweepParameters,
  noiseSweepProblem,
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
export { type SpamAdmmParameters, type SpamIterate, spamAdmmTrial, spamProblem } from "./spam-admm.js";
