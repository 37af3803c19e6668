export {
  type ExactRecoveryParameters,
  exactRecoveryTrial,
  recoveryErrorsTrial,
  recoveryProblems,
  uniformAmplitudeInstance,
} from "./exact-recovery.js";
