import { inspect } from "node:util";
import { QuasinormError } from "../core/errors.js";

/** Redis or the workers are missing or lost, or a worker cannot run a task. */
export class ExecutorError extends QuasinormError {
  override name = "ExecutorError";
}

/** A trial threw; `cause` is its error. */
export class TrialError extends QuasinormError {
  override name = "TrialError";

  constructor(
    { parameters, seed }: { parameters: unknown; seed: number },
    override readonly cause: unknown,
  ) {
    const setting = inspect(parameters, { depth: 1, maxArrayLength: 5, breakLength: Infinity });
    super(`the trial with seed ${seed} and ${setting} failed`, String(cause));
  }
}
