/** Looks for a sparse image by p-shrinkage under a falling threshold. The slower it falls, the fewer measurements are enough. */
import type { CertifiedFit } from "../../core/certificate.js";
import { maxAbs, sum, type Vector } from "../../linalg/vector.js";
import { Power } from "../../numeric/power.js";
import { SCHEDULES } from "../shared/reweighting.js";
import { descendOnFace } from "./face.js";
import { Effort } from "./finish.js";
import type { ImageRun } from "./run.js";
import { isOverdetermined, looksSparse } from "./sparseness.js";

/** A pass is followed by a slower one only if it lowered the objective by the share `gain`, and came within `leeway` of a sparse image. */
const PASSES = [
  { steps: 60, gain: 0.1, leeway: 2.5 },
  { steps: 300, gain: 0.04, leeway: 1.5 },
  { steps: 1200, gain: 1, leeway: 1 },
];
/** The threshold falls from this share of the largest size to the same share of the mean one. */
const THRESHOLD_SHARE = 0.3;
/** Overshooting shakes the image out of shallow minima, so the threshold can fall about three times as fast. */
const RELAXATION = 1.5;
/** Sizes far below this share of the mean count for little, as the next steps would remove them. */
const DUST = 0.03;
/** The search has found its zeros once they hold less than this share of Σ size. */
const LOCKED = 5e-4;
/** Below this share they are worth a try at an exact fit, of at most so many least-squares steps. */
const NEARLY_LOCKED = 1e-2;
const FIT_STEPS = 150;
/** Up to this many pixels, every pass together takes under a second. */
const SMALL = 4096;

/** The share of Σ size that lies where the shrinkage has left zeros. */
function zeroShare(run: ImageRun): number {
  const [sizes, shrunk] = [run.sizes(), run.splitting.sizes()];
  let onZeros = 0;
  for (let j = 0; j < sizes.length; j++) if (shrunk[j] === 0) onZeros += sizes[j];
  return onZeros / sum(sizes);
}

/** An image with far fewer free values than measurements does not fit them exactly by chance. */
function exactFit(run: ImageRun, p: number, goal: number): CertifiedFit | undefined {
  const { problem, splitting, budget } = run;
  const start = { x: splitting.x, sizes: splitting.sizes() };
  if (problem.epsilon > 0 || zeroShare(run) > NEARLY_LOCKED || !isOverdetermined(problem, start.sizes))
    return undefined;
  const fit = descendOnFace(problem, start, { p, goal, moves: 0 }, new Effort(FIT_STEPS, budget));
  return fit && fit.certificate.optimality <= goal ? fit : undefined;
}

/**
 * Starts near the ℓ1 solution, and leaves the splitting at the lowest point that it has met.
 * @param onlyIfSparse Whether the caller has no use for a point that is lower but not sparse.
 * @returns The answer, if a pass has found it outright.
 */
export function search(
  run: ImageRun,
  p: number,
  goal: number,
  onlyIfSparse: boolean,
): CertifiedFit | undefined {
  const { splitting } = run;
  const [largest, mean] = [maxAbs(run.sizes()), run.meanSize()];
  const power = new Power(0.5, 0);
  const cost = (): number => sum(run.sizes().map((size) => power.of(size / mean + DUST) - power.of(DUST)));
  let best: { x: Vector; cost: number } = { x: splitting.x.slice(), cost: cost() };
  let latest = best;
  splitting.shrinkage.p = SCHEDULES.steady.exponent(p);
  for (const { steps, gain, leeway } of PASSES) {
    const goesOn =
      run.advance(1, THRESHOLD_SHARE * largest, 1) && run.advance(steps, THRESHOLD_SHARE * mean, RELAXATION);
    const exact = goesOn ? exactFit(run, p, goal) : undefined;
    if (exact) return exact;
    latest = { x: splitting.x.slice(), cost: cost() };
    const paid = latest.cost <= (1 - gain) * best.cost && (!onlyIfSparse || looksSparse(run, leeway));
    if (latest.cost < best.cost) best = latest;
    if (
      !goesOn ||
      (zeroShare(run) <= LOCKED && steps > PASSES[0].steps) ||
      !(paid || splitting.x.length <= SMALL)
    )
      break;
  }
  if (latest.cost > 1.01 * best.cost) splitting.moveTo(best.x);
  return undefined;
}
