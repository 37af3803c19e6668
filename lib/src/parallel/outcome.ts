/** A task's result or error as text. The library's errors keep their class on the way. */
import { InfeasibleError, InputError, LimitError, NumericalError, QuasinormError } from "../core/errors.js";
import { decode, encode } from "./codec.js";
import { ExecutorError } from "./errors.js";

interface Failure {
  name: string;
  message: string;
  stack?: string;
  argument?: string;
  smallest?: number;
}

const CLASSES = [InputError, LimitError, NumericalError, InfeasibleError, ExecutorError];

export const succeeded = (value: unknown): string => encode("result", { value });

export function failed(error: unknown): string {
  const { name, message, stack, argument, smallest } = (
    error instanceof Error ? error : new Error(String(error))
  ) as Failure;
  return encode("error", { failure: { name, message, stack, argument, smallest } });
}

/** The result, or the error thrown again. */
export function settle(outcome: string): unknown {
  const { value, failure } = decode(outcome) as { value?: unknown; failure?: Failure };
  if (!failure) return value;
  const Class = CLASSES.find(({ name }) => name === failure.name) ?? QuasinormError;
  throw Object.assign(failure.argument === undefined ? new Error() : new Class("", ""), failure);
}
