import type { Budget } from "../../core/driver.js";
import {
  addScaled,
  combine,
  dot,
  maxAbs,
  norm,
  sum,
  supportOf,
  type Vector,
  zerosLike,
} from "../../linalg/vector.js";
import { largestIndices } from "../../numeric/select.js";
import { type ConvexSet, isInside } from "../../sets/convex-set.js";
import type { SetFamily } from "../../sets/family.js";
import { ResidualBall } from "../../sets/residual-ball.js";
import { SublevelSet } from "../../sets/sublevel.js";

/** Longer tries save a support that barely reaches the sets, and delay giving up one that does not. */
const SWEEPS = 20;
const MAX_GRADIENT_STEPS = 5000;
const CHECK_EVERY = 25;
/** The descent has stalled if the distances fall by less than this between two checks. */
const STALL = 0.99;
/** If they fall by less than this, a large support takes in a few more entries, up to a share of its size. */
const SLOW = 0.6;
const WIDENING = 0.005;
const MAX_WIDENINGS = 20;
/** An entry below this share of the largest is lost on a splitting. */
const UNSEEN = 1e-4;

/** Each step projects, within the support, onto the half-space that separates x from a set: Newton's method where the boundary is smooth. */
function sweepInto(sets: readonly ConvexSet[], x: Vector, free: Vector, budget: Budget): boolean {
  const move = zerosLike(x);
  const farthest = 1e3 * norm(x);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const set of sets) {
      // Half-spaces zigzag at a kink, and this set can do without them.
      if (set instanceof SublevelSet) {
        if (!set.projectOnSupport(x, supportOf(free))) return false;
        continue;
      }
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

/** Frees the `count` zeros that the sets pull on hardest. */
function widen(free: Vector, pull: Vector, count: number): void {
  const onZeros = pull.map((entry, i) => Math.abs(entry) * (1 - free[i]));
  for (const i of largestIndices(onZeros, count)) free[i] = 1;
}

/** Conjugate gradients on the sum of the squared distances, for sets that meet at a narrow angle. */
function descendInto(family: SetFamily, x: Vector, free: Vector, budget: Budget): boolean {
  const [gradient, previous, direction, trial] = [0, 1, 2, 3].map(() => zerosLike(x));
  const normals = new Float64Array(family.size);
  const gradientAt = (point: Vector, out: Vector): void => {
    family.advance(point, normals.fill(0), normals);
    family.sum(normals, out);
    for (let i = 0; i < out.length; i++) out[i] *= free[i];
  };
  const extra = Math.min(Math.floor(WIDENING * sum(free)), x.length - sum(free));
  let widenings = extra > 0 ? MAX_WIDENINGS : 0;
  for (let step = 0, lastGap = Infinity, reach = 1 / family.count; step < MAX_GRADIENT_STEPS; step++) {
    previous.set(gradient);
    gradientAt(x, gradient);
    const squares = dot(gradient, gradient);
    if (step % CHECK_EVERY === 0 || squares === 0) {
      const gap = norm(normals);
      if (family.members.every((set) => isInside(set, x, trial))) return true;
      if (!budget.remains() && budget.interruption === "time-limit") return false;
      if (gap > SLOW * lastGap && widenings-- > 0) {
        family.sum(normals, trial);
        widen(free, trial, extra);
        [step, lastGap] = [-1, Infinity];
        continue;
      }
      if (!(gap < STALL * lastGap)) return false;
      lastGap = gap;
    }
    const kept = step === 0 ? 0 : Math.max(0, (squares - dot(gradient, previous)) / dot(previous, previous));
    combine(kept, direction, -1, gradient, direction);
    if (!(dot(direction, gradient) < 0)) combine(0, gradient, -1, gradient, direction);
    // One secant step on the slope, which is exact while the same faces stay nearest.
    const slope = dot(direction, gradient);
    combine(1, x, reach, direction, trial);
    gradientAt(trial, previous);
    reach *= slope / Math.min(slope - dot(direction, previous), 0.1 * slope) || 1;
    addScaled(reach, direction, x);
  }
  return false;
}

/** Frees the entries whose columns are so long that a splitting takes their values for zero. True if there were any. */
function freeLongColumns(family: SetFamily, x: Vector, free: Vector): boolean {
  const [before, unseen] = [sum(free), UNSEEN * maxAbs(x)];
  for (const set of family.members) {
    if (!(set instanceof ResidualBall)) continue;
    const reach = norm(set.b);
    for (let j = 0; j < x.length; j++) if (reach < unseen * set.lengths[j]) free[j] = 1;
  }
  return sum(free) > before;
}

/**
 * Moves x into every set within its support; false if it cannot. A support of hundreds of entries that barely reaches
 * the sets may grow by up to a tenth.
 */
export function enterSets(family: SetFamily, x: Vector, budget: Budget): boolean {
  const free = x.map((entry) => (entry === 0 ? 0 : 1));
  const sweep = (): boolean => {
    const swept = x.slice();
    const inside = sweepInto(family.members, swept, free, budget);
    if (inside) x.set(swept);
    return inside;
  };
  return sweep() || (freeLongColumns(family, x, free) && sweep()) || descendInto(family, x, free, budget);
}
