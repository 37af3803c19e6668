export {
  type ExactRecoveryParameters,
  exactRecoveryTrial,
  uniformAmplitudeInstance,
} from "./exact-recovery.js";
