import { InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkNonNegative } from "../core/validate.js";
import { guardedFunction, where } from "../linalg/user-function.js";
import { combine, distance, dot, maxAbs, norm, type Vector, zerosLike } from "../linalg/vector.js";
import type { SmoothLoss } from "./smooth-loss.js";

/** Tighter would catch smaller slips, and refuse a gradient taken from differences. */
const AGREEMENT = 1e-3;
/** Step lengths, each ten times the last, at which the gradient gets a chance to agree. */
const CHANCES = 6;

/** The same loss, which now throws rather than hand NaN to a solver. */
export function guardedLoss(loss: SmoothLoss): SmoothLoss {
  return {
    ...guardedFunction("loss", loss),
    get lipschitz() {
      return loss.lipschitz === undefined ? undefined : checkNonNegative("loss.lipschitz", loss.lipschitz);
    },
  };
}

/** Compares the change of the value with the integral of the gradient, over the shortest steps that rounding lets show. */
function checkAlong(loss: SmoothLoss, x: Vector, direction: Vector, noise: number): void {
  const [point, gradient] = [zerosLike(x), zerosLike(x)];
  const slopeAt = (t: number): number => {
    combine(1, x, t, direction, point);
    loss.gradient(point, gradient);
    return dot(gradient, direction);
  };
  const [value, first] = [loss.value(x), slopeAt(0)];
  const ratios: number[] = [];
  for (let t = 1e-12 * (maxAbs(x) || 1e-3); t < 1e15 && ratios.length < CHANCES; t *= 10) {
    combine(1, x, t, direction, point);
    const change = loss.value(point) - value;
    if (change === Infinity) return;
    if (Math.max(Math.abs(change), Math.abs(t * first)) <= noise) continue;
    const last = slopeAt(t);
    const predicted = (t * (first + 4 * slopeAt(t / 2) + last)) / 6;
    // On a plateau the first step that shows is long, and Simpson's rule is itself in doubt.
    const doubt = Math.abs(predicted - (t * (first + last)) / 2);
    if (Math.abs(change - predicted) <= doubt + AGREEMENT * t * Math.max(Math.abs(first), Math.abs(last)))
      return;
    ratios.push(predicted / change);
  }
  if (ratios.length < CHANCES) return;
  throw new InputError(
    "loss.gradient",
    `does not match loss.value: it predicts ${ratios[2].toPrecision(4)} times the change in the value ${where(x)}` +
      (maxAbs(gradient) === 0 ? "; it must write into its second argument" : ""),
  );
}

/** Throws if the gradient at `x` is not that of the value. `scale` is the size of the values that the run has met. */
export function checkGradient(loss: SmoothLoss, x: Vector, scale: number): void {
  const noise = 1e-9 * Math.max(Math.abs(scale), Math.abs(loss.value(x)));
  const gradient = zerosLike(x);
  loss.gradient(x, gradient);
  checkAlong(
    loss,
    x,
    gradient.map((entry) => -Math.sign(entry)),
    noise,
  );
  checkAlong(loss, x, new Random(1).normals(x.length), noise);
}

/** Throws if the gradient changes faster between `x` and `y` than `loss.lipschitz` allows. */
export function checkLipschitz(loss: SmoothLoss, x: Vector, y: Vector): void {
  const { lipschitz } = loss;
  if (!lipschitz) return;
  const [atX, atY] = [zerosLike(x), zerosLike(x)];
  loss.gradient(x, atX);
  loss.gradient(y, atY);
  const apart = distance(x, y);
  const met = distance(atX, atY) / apart;
  if (apart > 1e-6 * (norm(x) + norm(atX) / lipschitz) && met > 1.01 * lipschitz) {
    throw new InputError(
      "loss.lipschitz",
      `is ${lipschitz}, but must be at least ${met.toPrecision(4)}; leave it out to use backtracking`,
    );
  }
}
