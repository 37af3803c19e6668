/** pQN-ADMM on vectors, then the finishing step. Without ρ it runs on data rescaled to unit size. */

import type { CertifiedFit } from "../../core/certificate.js";
import { Budget, drive, type Fit, type Iterates, type SolveOptions } from "../../core/driver.js";
import { InfeasibleError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { withValues } from "../../linalg/sparse.js";
import { maxAbs, norm, type Vector } from "../../linalg/vector.js";
import { inUnitsOf } from "../../sets/convex-set.js";
import type { SetFamily } from "../../sets/family.js";
import { HingeLossSet } from "../../sets/hinge-loss.js";
import { residualBall } from "../../sets/residual-ball.js";
import { restoreHingeBound } from "../../solvers/hinge-bound/auto.js";
import type { WeightedHinge } from "../../solvers/hinge-bound/lambda-bracket.js";
import { SparsestPoint } from "../../solvers/over-sets/auto.js";
import { SPLITTING_ITERATIONS } from "../../solvers/over-sets/restarted-splitting.js";
import { intersectionAdmm } from "../../solvers/papers/ashour/intersection-admm.js";
import { pqnAdmm } from "../../solvers/papers/ashour/pqn-admm.js";
import { ADMM_TOLERANCE, UNIT_RHO } from "../../solvers/papers/ashour/settings.js";
import type { WeightedL1 } from "../../solvers/residual-bound/active-set.js";
import { restoreFeasibility } from "../../solvers/residual-bound/auto.js";
import { finishIterate } from "../../solvers/shared/finishing.js";
import { rescaled } from "../../solvers/shared/rescaled.js";

type Settings = SolveOptions & { rho?: number; seed?: number };

function thenFinish(
  iterates: Iterates,
  { tolerance = ADMM_TOLERANCE }: Settings,
  budget: Budget,
  finish: (x: Vector) => Vector | undefined,
): Fit {
  const { last, status } = drive(iterates, tolerance, budget);
  const x = status === "time-limit" ? undefined : finish(last.x);
  return { x: x ?? last.x, finished: x !== undefined && status === "converged" };
}

export function recoverByAdmm(solver: WeightedL1, settings: Settings, budget: Budget): Fit {
  const { A, b, epsilon } = solver;
  const { p, rho, seed } = settings;
  // The size that the nonzeros have if there are about as many as A has rows.
  const typical = (norm(b) / norm(A.norms)) * Math.sqrt(A.columns / Math.min(A.rows, A.columns));
  const unit = rho === undefined && typical < Infinity ? typical : 1;
  // From a symmetric start, a column and its negative would stay tied and both be counted.
  const start =
    settings.start?.map((entry) => entry / unit) ?? new Random(seed).normals(A.columns, typical / unit);
  const iterates = pqnAdmm(inUnitsOf(unit, residualBall(A.matrix, b, epsilon)), {
    p,
    rho: rho ?? UNIT_RHO,
    start,
  });
  return thenFinish(rescaled(iterates, unit), settings, budget, (x) => restoreFeasibility(solver, x, { p }));
}

export function classifyByAdmm(
  solver: WeightedHinge,
  settings: Settings & { penalized: number },
  budget: Budget,
): Fit {
  const { A, epsilon } = solver;
  const { p, rho, penalized } = settings;
  const bias = A.columns - 1;
  const stored = A.columnStarts[bias];
  const unit = rho === undefined ? maxAbs(A.values.subarray(0, stored)) || 1 : 1;
  const values = A.values.map((value, k) => (k < stored ? value / unit : value));
  const set = new HingeLossSet(withValues(A, values), epsilon);
  const units = new Float64Array(A.columns).fill(1 / unit).fill(1, bias);
  const start = settings.start?.map((entry, j) => entry / units[j]);
  const iterates = pqnAdmm(set, {
    p,
    rho: rho ?? UNIT_RHO,
    start,
    unpenalized: penalized > bias ? [] : [bias],
  });
  const finish = (x: Vector): Vector => restoreHingeBound(solver, x, p, penalized);
  try {
    return thenFinish(rescaled(iterates, units), settings, budget, finish);
  } catch (error) {
    // The set knows only that it is empty; the simplex method's error also gives the smallest loss.
    if (error instanceof InfeasibleError) finish(units);
    throw error;
  }
}

export function intersectByAdmm(
  family: SetFamily,
  near: Vector,
  settings: Settings,
  budget: Budget,
): CertifiedFit {
  const { p, rho, seed, start = new Random(seed).normals(near.length, maxAbs(near)) } = settings;
  const finisher = new SparsestPoint(family, near, new Budget({}, SPLITTING_ITERATIONS));
  const iterates = intersectionAdmm(family, { p, rho, start, unit: maxAbs(near) });
  const finish = (x: Vector): Vector | undefined =>
    finishIterate((weights) => finisher.solveWeighted(weights), x, { p });
  return finisher.certified(p, thenFinish(iterates, settings, budget, finish));
}
