import { InputError, NumericalError } from "../core/errors.js";
import { describe } from "../core/validate.js";
import { lp, lpExponent } from "./lp.js";
import { numericProx, numericThreshold } from "./numeric-prox.js";
import type { Penalty } from "./penalty.js";

/** A penalty is tried at these sizes, and at two values of λ, so that a factor of λ left out shows. */
const SIZES = Array.from({ length: 41 }, (_, k) => 1.01 * 2 ** (k / 2 - 10));
const LAMBDAS = [0.5, 2];
/** Tighter would catch smaller slips, and refuse a slope that is only taken from differences. */
const AGREEMENT = 1e-3;

/** The same penalty with all four parts, which now throws rather than hand NaN to a solver. */
function guarded(given: Penalty): Required<Penalty> {
  const sound = (part: keyof Penalty, result: unknown, a: number, b: number, c?: number): number => {
    if (typeof result === "number" && result >= 0) return result;
    throw new NumericalError(
      `penalty.${part}`,
      `must be 0 or more, but ${part}(${[a, b, c].filter((each) => each !== undefined).join(", ")}) is ${describe(result)}`,
    );
  };
  const prox = given.prox?.bind(given) ?? ((t, lambda, step) => numericProx(penalty, t, lambda, step));
  const threshold =
    given.threshold?.bind(given) ?? ((lambda, step) => numericThreshold(penalty, lambda, step));
  // At λ = 0 nothing is penalised, and the formulas are spared 0·∞.
  const penalty: Required<Penalty> = {
    value: (t, lambda) => lambda && sound("value", given.value(t, lambda), t, lambda),
    slope: (t, lambda) => lambda && sound("slope", given.slope(t, lambda), t, lambda),
    prox: (t, lambda, step) => (lambda ? sound("prox", prox(t, lambda, step), t, lambda, step) : t),
    threshold: (lambda, step) => lambda && sound("threshold", threshold(lambda, step), lambda, step),
  };
  return penalty;
}

function checkParts(penalty: Required<Penalty>, lambda: number): void {
  const refuse = (part: keyof Penalty, cause: string): never => {
    throw new InputError(`penalty.${part}`, `${cause}, at λ = ${lambda}`);
  };
  const { value, slope, prox, threshold } = penalty;
  if (value(0, lambda) !== 0) refuse("value", `must be 0 at t = 0, but is ${value(0, lambda)}`);
  if (slope(0, lambda) === 0) refuse("slope", "must be above 0 at t = 0, or no entry would ever be zero");
  for (const t of SIZES) {
    const next = 1.001 * t;
    const secant = (value(next, lambda) - value(t, lambda)) / (next - t);
    const ends = [slope(t, lambda), slope(next, lambda)];
    const slack = (AGREEMENT * value(t, lambda)) / t;
    if (!(secant >= Math.min(...ends) - slack && secant <= Math.max(...ends) + slack))
      refuse("slope", `gives ${ends[0]} at t = ${t}, where penalty.value rises at the rate ${secant}`);
    for (const step of [0.1, 10]) {
      const objective = (u: number): number => (u - t) ** 2 / 2 + step * value(u, lambda);
      const [own, found] = [prox(t, lambda, step), numericProx(penalty, t, lambda, step)];
      if (objective(own) > (1 + AGREEMENT) * objective(found))
        refuse("prox", `gives ${own} for t = ${t} and a step of ${step}, where ${found} is better`);
    }
  }
  for (const step of [0.1, 10]) {
    const [own, found] = [threshold(lambda, step), numericThreshold(penalty, lambda, step)];
    if (!(Math.abs(own - found) <= AGREEMENT * found))
      refuse("threshold", `gives ${own} for a step of ${step}, where the prox leaves zero at ${found}`);
  }
}

/** The penalty that a call's options ask for: ℓp, unless one is given. */
export function checkedPenalty({ p, penalty }: { p?: number; penalty?: Penalty }): Required<Penalty> {
  if (penalty === undefined) return lp(p);
  if (typeof penalty?.value !== "function" || typeof penalty.slope !== "function") {
    const wanted = "must have value(t, lambda) and slope(t, lambda), as penalties.mcp() has";
    throw new InputError("penalty", `${wanted}, but is ${describe(penalty)}`);
  }
  if (p !== undefined) throw new InputError("p", "cannot go with a penalty; give one of them");
  if (lpExponent(penalty)) return penalty as Required<Penalty>;
  const checked = guarded(penalty);
  for (const lambda of LAMBDAS) checkParts(checked, lambda);
  if (!(checked.threshold(LAMBDAS[1], 1) > checked.threshold(LAMBDAS[0], 1)))
    throw new InputError("penalty.value", "must rise with lambda, its second argument");
  return checked;
}

/** A size after which the penalty's slope rises, if one shows. */
export function convexAt({ slope }: Required<Penalty>, lambda: number): number | undefined {
  return SIZES.find((size) => slope(2 * size, lambda) > (1 + AGREEMENT) * slope(size, lambda));
}

/** Under a bound, the solvers follow tangents, which lie above the penalty only if it is concave. */
export function checkConcave(penalty: Required<Penalty>): void {
  const t = convexAt(penalty, 1);
  if (t)
    throw new InputError("penalty", `needs lambda, as it is not concave: its slope rises after t = ${t}`);
}
