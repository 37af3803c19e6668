import { type Budget, drive } from "../../core/driver.js";
import type { Fit } from "../../core/fit.js";
import { Random } from "../../core/random.js";
import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { norm, type Vector } from "../../linalg/vector.js";
import { inUnitsOf } from "../../sets/convex-set.js";
import { residualBall } from "../../sets/residual-ball.js";
import { pqnAdmm } from "../../solvers/papers/ashour/pqn-admm.js";
import type { WeightedL1 } from "../../solvers/residual-bound/active-set.js";
import { restoreFeasibility } from "../../solvers/residual-bound/auto.js";

/** Sleem §6.1's stopping rule. */
export const ADMM_ITERATIONS = 200;
const ADMM_TOLERANCE = 1e-4;
/** The papers give no ρ. This suits their problem, whose entries are of unit size. */
const UNIT_RHO = 30;

export interface AdmmSettings {
  p: number;
  rho?: number;
  tolerance?: number;
  seed?: number;
  start?: Vector;
}

/** The size that the nonzeros of a solution have if there are about as many as A has rows. */
function typicalEntry(A: UnitColumns, b: Vector): number {
  return (norm(b) / norm(A.norms)) * Math.sqrt(A.columns / Math.min(A.rows, A.columns));
}

/** The published iteration, then the finishing step. Without ρ it runs on x rescaled to unit size. */
export function fitByAdmm(solver: WeightedL1, settings: AdmmSettings, budget: Budget): Fit {
  const { A, b, epsilon } = solver;
  const { p, rho, seed, tolerance = ADMM_TOLERANCE } = settings;
  const typical = typicalEntry(A, b);
  const unit = rho === undefined && typical < Infinity ? typical : 1;
  const set = inUnitsOf(unit, residualBall(A.matrix, b, epsilon));
  // From a symmetric start, a column and its negative would stay tied and both be counted.
  const start =
    settings.start?.map((entry) => entry / unit) ?? new Random(seed).normals(A.columns, typical / unit);
  const x = new Float64Array(A.columns);
  function* unscaled() {
    for (const iterate of pqnAdmm(set, { p, rho: rho ?? UNIT_RHO, start })) {
      for (let j = 0; j < x.length; j++) x[j] = unit * iterate.x[j];
      yield { x, residual: iterate.residual };
    }
  }
  const { status } = drive(unscaled(), tolerance, budget);
  if (status === "time-limit") return { x, finished: false };
  return { x: restoreFeasibility(solver, x, { p }), finished: status === "converged" };
}
