import type { Iterates } from "../../../core/driver.js";
import { InputError } from "../../../core/errors.js";
import { checkFinite } from "../../../core/validate.js";
import {
  addScaled,
  combine,
  copy,
  distance,
  norm,
  scale,
  type Vector,
  zerosLike,
} from "../../../linalg/vector.js";
import type { Prox } from "../../../prox/prox.js";
import { normProx } from "../../../prox/prox-norm.js";
import type { ConvexSet } from "../../../sets/convex-set.js";
import type { SetFamily, SplittingIterate } from "../../../sets/family.js";
import { type SplittingOptions, splittingOf } from "./power-objective.js";

/** The paper's yᵢ is uᵢ less the mean of the u, and its mean of the tᵢ is x less that mean. */
export function* spingarnSteps(
  family: SetFamily,
  prox: Prox,
  step: number,
  start: Vector,
): Iterates<SplittingIterate> {
  const terms = family.members.length + 1;
  const x = copy(start);
  const [shifted, mean, u0, t0] = [0, 1, 2, 3].map(() => zerosLike(x));
  let [normals, before] = [new Float64Array(family.size), new Float64Array(family.size)];
  while (true) {
    [normals, before] = [before, normals];
    combine(1, x, -1, mean, shifted);
    addScaled(1, shifted, u0);
    prox(u0, step, t0);
    addScaled(-1, t0, u0);
    family.advance(shifted, before, normals);
    family.sum(normals, mean);
    addScaled(1, u0, mean);
    scale(1 / terms, mean);
    addScaled(-1, mean, x);
    const moved = Math.hypot(Math.sqrt(terms) * norm(mean), distance(normals, before), distance(t0, x));
    yield { x, normals, residual: moved && moved / Math.min(norm(x), norm(normals)) };
  }
}

function checkNormExponent(p: number): number {
  if (checkFinite("p", p) >= 1) return p;
  throw new InputError("p", `must be 1 or more for this method, but is ${p}`);
}

/** Spingarn's method of partial inverses for min Σ|x|ᵖ/p over an intersection, for p ≥ 1. */
export function spingarn(sets: readonly ConvexSet[], options: SplittingOptions): Iterates {
  return spingarnSteps(...splittingOf(sets, checkNormExponent(options.p), options));
}

/** Bayram's Algorithm 4 as printed: the same method on the norm ‖x‖ₚ itself. It has no step there, so that is 1 by default. */
export function spingarnOnNorm(sets: readonly ConvexSet[], options: SplittingOptions): Iterates {
  const p = checkNormExponent(options.p);
  const [family, powerProx, step, start] = splittingOf(sets, p, { ...options, step: options.step ?? 1 });
  return spingarnSteps(family, p === 1 ? powerProx : normProx(p), step, start);
}
