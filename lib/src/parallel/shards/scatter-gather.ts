import type { Budget, Fit } from "../../core/driver.js";
import { allowedResidual } from "../../core/feasibility.js";
import { zerosLike } from "../../linalg/vector.js";
import { EpigraphAdmm, entryEpigraph } from "../../solvers/papers/ashour/pqn-admm.js";
import { ADMM_TOLERANCE, UNIT_RHO } from "../../solvers/papers/ashour/settings.js";
import type { Gathering } from "./gathering.js";

export interface ShardedProblem {
  p: number;
  epsilon: number;
  /** Each unknown's share of the objective, in the shards' units; 0 for a free bias. */
  costs: Float64Array;
  tolerance?: number;
  rho?: number;
}

/** Ashour §IV: pQN-ADMM with the weighted mean of the shards' own projections in place of the projection. */
export async function scatterGather(
  shards: Gathering,
  { p, epsilon, costs, tolerance = ADMM_TOLERANCE, rho = UNIT_RHO }: ShardedProblem,
  budget: Budget,
): Promise<Fit> {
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
      return { x, finished: true };
    if (!mayContinue) return { x, finished: false };
  }
}
