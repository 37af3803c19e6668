import type { Certificate } from "../../core/certificate.js";
import { dot, lpSum, maxAbs, scale, type Vector, zerosLike } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import type { SetFamily } from "../../sets/family.js";
import { gapCertificate, type Witness } from "../shared/duality-gap.js";

/** Of a guess at the normals, as a share of x. */
const SHORTEST = 0.01;

/** Projecting x plus a guess at each set's normal gives a true normal, and so a half-space that holds the set. */
export function witnessIn(family: SetFamily, x: Vector, given: Vector): Witness {
  // A guess far shorter than x would be lost in x's own error.
  const factor = Math.max(1, (SHORTEST * maxAbs(x)) / (maxAbs(given) || Infinity));
  const guess = given.map((entry) => factor * entry);
  const [normals, normal] = [zerosLike(guess), zerosLike(x)];
  family.advance(x, guess, normals);
  family.sum(normals, normal);
  scale(-1, normal);
  let slack = 0;
  for (let i = 0; i < guess.length; i++) slack += normals[i] * (guess[i] - normals[i]);
  return { normal, slack, sizes: zerosLike(x).fill(maxAbs(normal)) };
}

/** For min Σ|x|ᵖ over the sets. Above p = 1, Hölder's inequality turns the half-space into a bound on the norm. */
export function certifyIn(family: SetFamily, p: number, x: Vector, guess: Vector): Certificate {
  const witness = witnessIn(family, x, guess);
  if (p <= 1) return gapCertificate(Terms.lp(p, x.length), x, witness);
  const normOf = (v: Vector, exponent: number): number => {
    const largest = maxAbs(v);
    return (
      largest *
      lpSum(
        v.map((entry) => entry / largest),
        exponent,
      ) **
        (1 / exponent)
    );
  };
  const least = (dot(witness.normal, x) - witness.slack) / normOf(witness.normal, p / (p - 1));
  return { optimality: least > 0 ? Math.max(0, 1 - (least / normOf(x, p)) ** p) : 1, convex: true };
}
