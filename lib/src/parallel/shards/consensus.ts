import { type CertifiedFit, passes } from "../../core/certificate.js";
import type { Budget } from "../../core/driver.js";
import { scale, type Vector } from "../../linalg/vector.js";
import { lp } from "../../penalties/lp.js";
import { Terms } from "../../penalties/terms.js";
import { gapCertificate } from "../../solvers/shared/duality-gap.js";
import { anneal, SCHEDULES, tangentWeights, typicalSize } from "../../solvers/shared/reweighting.js";
import { ConsensusSplitting } from "./consensus-splitting.js";
import type { Gathering } from "./gathering.js";
import type { ShardedProblem } from "./scatter-gather.js";

/** Each further digit costs many round trips. */
const TOLERANCE = 1e-3;
const LOOSE = 1e-2;
/** Short stages restart and reweight sooner; long ones let the shards agree. They grow towards the end. */
const CONVEX_STAGES = 4;
const STAGE_ITERATIONS = 12;
const LONGEST_STAGE = 100;

/** The multiple of x whose loss is ε, by Newton's method. Near a solution a longer x has a lower loss, and the zeros stay. */
async function stretch(shards: Gathering, x: Vector, epsilon: number): Promise<Vector | undefined> {
  const w = x.slice();
  for (let step = 0; step < 50; step++) {
    const { loss, slope } = await shards.measure(w);
    if (loss <= epsilon * (1 + 1e-9) + 1e-12 && (step > 0 || !(slope < 0))) return w;
    if (!(slope < 0)) return undefined;
    scale(Math.max(0.5, 1 + (epsilon - loss) / slope), w);
  }
  return undefined;
}

/** The default over shards: ℓ1, then reweighting with less and less smoothing. Of the feasible points met, the best is kept. */
export async function consensus(
  shards: Gathering,
  { p, epsilon, costs, tolerance = TOLERANCE }: ShardedProblem,
  budget: Budget,
): Promise<CertifiedFit> {
  const splitting = new ConsensusSplitting(shards, epsilon, costs);
  const terms = new Terms(lp(p), costs);
  const objective = (x: Vector): number => terms.total(x);
  let best: Vector | undefined;
  const approach = async (wanted: number, limit: number): Promise<boolean> => {
    splitting.restart();
    for (let k = 0; k < limit && budget.remains(); k++) {
      const residual = await splitting.advance();
      budget.spend({ x: splitting.x, residual });
      if (residual <= wanted) return true;
    }
    return false;
  };
  const keep = async (): Promise<boolean> => {
    const feasible = await stretch(shards, splitting.x, epsilon);
    if (feasible && !(best && objective(best) < objective(feasible))) best = feasible;
    return feasible !== undefined;
  };
  if (p < 1) {
    for (let stage = 0; stage < CONVEX_STAGES; stage++) await approach(LOOSE, STAGE_ITERATIONS);
    await keep();
    for (const weights of anneal(terms, () => splitting.x, SCHEDULES.steady)) {
      if (!budget.remains()) break;
      splitting.reweight(weights, splitting.x);
      await approach(LOOSE, STAGE_ITERATIONS);
    }
  }
  let wanted = tolerance;
  // Weights that changed at every restart would keep the iteration circling, so they follow only clear gains.
  for (let length = STAGE_ITERATIONS, level = Infinity; ; length = Math.min(LONGEST_STAGE, 1.3 * length)) {
    if (p < 1 && (level === Infinity || (best && objective(best) < (1 - LOOSE / 2) * level))) {
      await keep();
      level = best ? objective(best) : Infinity;
      const point = best ?? splitting.x;
      splitting.reweight(tangentWeights(terms, point, 0.01 * typicalSize(terms, point)), point);
    }
    const settled = await approach(wanted, length);
    const feasible = await keep();
    const x = best ?? splitting.x;
    const certificate = gapCertificate(terms, x, splitting.witnessAt(x));
    const finished = feasible && settled && passes(certificate, tolerance);
    if (finished || !budget.remains()) return { x, finished, certificate, tolerance };
    if (settled) [wanted, level] = [wanted / 2, Infinity];
  }
}
