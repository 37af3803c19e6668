import type { Budget } from "../core/driver.js";
import { combine, dot, norm, type Vector, zerosLike } from "../linalg/vector.js";
import { type ConvexSet, isInside } from "../sets/convex-set.js";

const MAX_SWEEPS = 2000;

/**
 * Moves x into every set without touching its zeros; false if it cannot. Each step projects, within the support,
 * onto the half-space that separates x from a set, which is Newton's method where the boundary is smooth.
 */
export function enterSets(sets: readonly ConvexSet[], x: Vector, budget: Budget): boolean {
  const move = zerosLike(x);
  const free = x.map((entry) => (entry === 0 ? 0 : 1));
  const farthest = 1e3 * norm(x);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    for (const set of sets) {
      set.project(x, move);
      let kept = true;
      for (let i = 0; i < x.length; i++) kept &&= free[i] === 1 || move[i] === 0;
      if (kept) {
        x.set(move);
        continue;
      }
      combine(1, move, -1, x, move);
      const whole = dot(move, move);
      for (let i = 0; i < x.length; i++) move[i] *= free[i];
      const stretch = whole / dot(move, move);
      if (whole > 1e-28 * dot(x, x) && stretch < 1e12) combine(1, x, stretch, move, x);
    }
    if (sets.every((set) => isInside(set, x, move))) return true;
    if (!(norm(x) <= farthest) || budget.interruption === "time-limit") return false;
    budget.remains();
  }
  return false;
}
