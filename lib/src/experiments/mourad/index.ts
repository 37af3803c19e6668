export {
  type ExactRecoveryParameters,
  exactRecoveryTrial,
  recoveryErrorsTrial,
  uniformAmplitudeInstance,
} from "./exact-recovery.js";
