import { checkExponent } from "../core/validate.js";
import { proxLpScalar, proxLpThreshold } from "../prox/prox-lp.js";
import type { Penalty } from "./penalty.js";

const exponents = new WeakMap<Penalty, number>();

/** λtᵖ, for p in (0, 1]; ½ by default. */
export function lp(p?: number): Required<Penalty> {
  const exponent = checkExponent(p);
  const penalty: Required<Penalty> = Object.freeze({
    value: (t, lambda) => lambda * (exponent === 1 ? t : exponent === 0.5 ? Math.sqrt(t) : t ** exponent),
    slope: (t, lambda) =>
      lambda &&
      lambda * exponent * (exponent === 1 ? 1 : exponent === 0.5 ? 1 / Math.sqrt(t) : t ** (exponent - 1)),
    prox: (t, lambda, step) => proxLpScalar(t, exponent, lambda * step),
    threshold: (lambda, step) => proxLpThreshold(exponent, lambda * step),
  } satisfies Penalty);
  exponents.set(penalty, exponent);
  return penalty;
}

/** The p of a penalty made by `lp`. It scales simply with λ and with the units, which spares the solvers work. */
export function lpExponent(penalty: Penalty): number | undefined {
  return exponents.get(penalty);
}
