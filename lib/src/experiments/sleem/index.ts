export {
  type CompletionMethod,
  type CompletionOutcome,
  type CompletionParameters,
  completionProblem,
  completionTrial,
} from "./completion.js";
export {
  type CompletionInstance,
  type CompletionShape,
  completionInstance,
  observeAtRandom,
} from "./completion-instances.js";
export {
  type ApgOutcome,
  apgTrial,
  type DctInstance,
  type DctMethod,
  type DctOutcome,
  type DctParameters,
  type DctShape,
  dctInstance,
  dctProblem,
  dctTrial,
} from "./dct-trials.js";
export {
  type BoundedSystem,
  type HankelAdmmOutcome,
  type HankelAdmmParameters,
  hankelAdmmTrial,
  type IdentificationOutcome,
  type IdentificationParameters,
  identificationProblem,
  identificationTrial,
} from "./identification.js";
export {
  type ProjectionTiming,
  type ProjectionTimingParameters,
  projectionTimingTrial,
} from "./projection-timing.js";
export { randomSystem, type SystemInstance, type SystemShape, systemInstance } from "./random-systems.js";
