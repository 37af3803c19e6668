/** The base of every error that the library throws on purpose. */
export class QuasinormError extends Error {
  override name = "QuasinormError";

  /** @param argument The argument, option or file at fault. The message starts with it. */
  constructor(
    readonly argument: string,
    cause: string,
  ) {
    super(`${argument}: ${cause}`);
  }
}

/** An argument has the wrong type, shape or value. */
export class InputError extends QuasinormError {
  override name = "InputError";
}

/** A problem or file is larger than the documented limit. */
export class LimitError extends QuasinormError {
  override name = "LimitError";
}

/** No point meets the constraint. */
export class InfeasibleError extends QuasinormError {
  override name = "InfeasibleError";

  /** @param smallest The smallest bound that can be met, where one is known. */
  constructor(
    argument: string,
    cause: string,
    readonly smallest?: number,
  ) {
    super(argument, cause);
  }
}

/** A computation broke down: a factorisation failed, or a user's function returned NaN. */
export class NumericalError extends QuasinormError {
  override name = "NumericalError";
}

/** The error for a bound `epsilon` below the smallest `quantity` that any point reaches. */
export function unreachableEpsilon(epsilon: number, smallest: number, quantity: string): InfeasibleError {
  const cause = `${epsilon} is unreachable; the smallest ${quantity} that can be reached is ${smallest.toPrecision(7)}`;
  return new InfeasibleError("epsilon", cause, smallest);
}
