export { sheppLogan } from "./phantom.js";
export {
  type ConvergenceOutcome,
  type ConvergenceParameters,
  convergenceTrial,
  type PhantomInstance,
  type PhantomOutcome,
  type PhantomShape,
  phantomInstance,
  phantomProblem,
  phantomTrial,
} from "./tomography.js";
