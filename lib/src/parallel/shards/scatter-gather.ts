import { type Certificate, type CertifiedFit, passes, UNPROVED } from "../../core/certificate.js";
import type { Budget } from "../../core/driver.js";
import { allowedResidual } from "../../core/feasibility.js";
import { type Vector, zerosLike } from "../../linalg/vector.js";
import { lp } from "../../penalties/lp.js";
import { Terms } from "../../penalties/terms.js";
import { EpigraphAdmm, entryEpigraph } from "../../solvers/papers/ashour/pqn-admm.js";
import { ADMM_TOLERANCE, UNIT_RHO } from "../../solvers/papers/ashour/settings.js";
import { gapCertificate, witnessWeights } from "../../solvers/shared/duality-gap.js";
import { ConsensusSplitting } from "./consensus-splitting.js";
import type { Gathering } from "./gathering.js";

export interface ShardedProblem {
  p: number;
  epsilon: number;
  /** Each unknown's share of the objective, in the shards' units; 0 for a free bias. */
  costs: Float64Array;
  tolerance?: number;
  rho?: number;
}

/** The stages and their rounds that may go to finding a witness. */
const WITNESS = { stages: 10, rounds: 20 };

/** The shards' own bounds say nothing of the global one, so a consensus at x's weights has to vouch for x. */
async function certify(
  shards: Gathering,
  { p, epsilon, costs, tolerance }: ShardedProblem,
  x: Vector,
): Promise<Certificate> {
  const terms = new Terms(lp(p), costs);
  const splitting = new ConsensusSplitting(shards, epsilon, costs);
  splitting.reweight(witnessWeights(terms, x), x);
  for (let stage = 1; ; stage++) {
    splitting.restart();
    for (let round = 0; round < WITNESS.rounds; round++) await splitting.advance();
    const certificate = gapCertificate(terms, x, splitting.witnessAt(x));
    if (passes(certificate, tolerance)) return certificate;
    if (stage === WITNESS.stages)
      return {
        ...certificate,
        fault: "the shards' mean has settled within the bound, but not at a solution",
      };
  }
}

/** Ashour §IV: pQN-ADMM with the weighted mean of the shards' own projections in place of the projection. */
export async function scatterGather(
  shards: Gathering,
  { p, epsilon, costs, tolerance = ADMM_TOLERANCE, rho = UNIT_RHO }: ShardedProblem,
  budget: Budget,
): Promise<CertifiedFit> {
  const start = zerosLike(costs);
  const admm = new EpigraphAdmm(
    entryEpigraph(start, p, costs.at(-1) === 0 ? [costs.length - 1] : []),
    rho,
    start,
  );
  let local = shards.shares.map(() => start);
  while (true) {
    const point = admm.propose();
    local = (await shards.project((i) => ({ point, near: local[i], bound: epsilon }), 0)).map(({ y }) => y);
    shards.mean(local, point);
    const { x, residual } = admm.accept();
    const mayContinue = budget.spend({ x, residual });
    // The mean need not meet the bound, even at a fixed point.
    if (residual <= tolerance && (await shards.measure(x)).loss <= allowedResidual(epsilon, 1))
      return {
        x,
        finished: true,
        tolerance,
        certificate: await certify(shards, { p, epsilon, costs, tolerance }, x),
      };
    if (!mayContinue) return { x, finished: false, certificate: UNPROVED };
  }
}
