import { QuasinormError } from "../core/errors.js";

/** Redis or the workers are missing or lost, or a worker cannot run a task. */
export class ExecutorError extends QuasinormError {
  override name = "ExecutorError";
}

/** A trial threw; `cause` is its error. */
export class TrialError extends QuasinormError {
  override name = "TrialError";
}
