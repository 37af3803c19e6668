import { InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkOperator } from "../linalg/check-operator.js";
import { type OperatorInput, toOperator } from "../linalg/input.js";
import { adjointOf, type LinearOperator, times, transposedTimes } from "../linalg/operator.js";
import { distance, norm } from "../linalg/vector.js";

const checked = new WeakMap<object, LinearOperator>();
const inverses = new WeakMap<LinearOperator, LinearOperator>();

/** `input` as an operator, tested on a random vector. The same operator comes back as the same object, so that sets can share it. */
export function toOrthonormal(name: string, input: OperatorInput): LinearOperator {
  const fresh = toOperator(name, input);
  const x = new Random().normals(fresh.columns);
  const known = checked.get(input);
  // A matrix may have been changed since it was last seen.
  if (
    known?.columns === fresh.columns &&
    known.rows === fresh.rows &&
    distance(times(known, x), times(fresh, x)) === 0
  )
    return known;
  if (fresh.rows !== fresh.columns)
    throw new InputError(name, `must be square, but is ${fresh.rows} × ${fresh.columns}`);
  checkOperator(name, fresh);
  const error = distance(transposedTimes(fresh, times(fresh, x)), x) / norm(x);
  if (!(error <= 1e-10))
    throw new InputError(name, `is not orthonormal: ‖WᵀWx − x‖ is ${error.toPrecision(2)} of ‖x‖`);
  checked.set(input, fresh);
  return fresh;
}

/** The inverse of an orthonormal transform: for a wavelet, the map from coefficients to the image. */
export function inverse(transform: OperatorInput): LinearOperator {
  const forward = toOrthonormal("transform", transform);
  if (!inverses.has(forward)) inverses.set(forward, adjointOf(forward));
  return inverses.get(forward) as LinearOperator;
}
