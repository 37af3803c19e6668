/** The methods that minimise Σσᵖ over the Hankel set, and the steps that turn their iterates into a system. */

import type { Certificate } from "../../core/certificate.js";
import { type Budget, drive, type Iterate, type Iterates } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { singularValues, svd } from "../../linalg/factor/svd.js";
import { antidiagonalMeans, hankelMatrix } from "../../linalg/hankel.js";
import { combine, norm, type Vector } from "../../linalg/vector.js";
import type { MatrixSet } from "../../sets/matrix-set.js";
import { nuclearNormSteps } from "../low-rank/nuclear-norm.js";
import { certifyInSet } from "../low-rank/spectral-gap.js";
import { ADMM_TOLERANCE } from "../papers/ashour/settings.js";
import { schattenAdmm } from "../papers/sleem/schatten-admm.js";
import { FIT_TOLERANCE } from "./auto.js";
import { OrderSearch } from "./order-search.js";
import { polesOf } from "./pole-cascade.js";
import { fitWeights, type PoleFit, withWeights } from "./pole-fit.js";
import type { CompressedRecord } from "./record.js";

/** The order is read from small singular values, so the splitting runs long and tight. */
export const NUCLEAR_ITERATIONS = 50_000;
const NUCLEAR_TOLERANCE = 1e-8;
/** For a response scaled so that the smallest feasible Hankel matrix has unit norm. */
const SCALED_RHO = 1000;
/** A realisation of the nuclear-norm optimum may miss it by this many times the solver's residual. */
const REALISATION_SLACK = 10;

export interface SchattenProblem {
  readonly record: CompressedRecord;
  readonly epsilon: number;
  /** The largest error that counts as meeting `epsilon`. */
  readonly allowed: number;
  readonly tolerance?: number;
  /** A budget for the finishing step, which only the time limit ends. */
  finishing(): Budget;
}

export interface Outcome {
  readonly fit: PoleFit | undefined;
  readonly finished: boolean;
  /** Where the problem is convex. */
  readonly certificate?: Certificate;
}

/** The iterates with their matrices read as responses, which is what `onIteration` shows. */
function* asResponses<T extends Iterate>(
  iterates: Iterates<T>,
  { rows, columns }: MatrixSet,
  unit: number,
): Iterates<T & { matrix: Vector }> {
  const x = new Float64Array(rows + columns - 1);
  for (const iterate of iterates) {
    const matrix = iterate.x;
    combine(unit, antidiagonalMeans(rows, columns, matrix, x), 0, x, x);
    yield { ...iterate, x, matrix };
  }
}

/** Moves a fit's weights towards those of least squares, just far enough to meet the bound. */
function pullWithin({ record, epsilon, allowed }: SchattenProblem, fit: PoleFit): PoleFit | undefined {
  let inside = withWeights(record, fit, fit.weights);
  if (inside.error <= allowed) return inside;
  inside = fitWeights(record, polesOf(fit.sections));
  if (inside.error > allowed) return undefined;
  const far = inside;
  const near = fitWeights({ A: DenseMatrix.identity(fit.x.length), b: fit.x }, polesOf(fit.sections));
  for (let k = 0, [low, high] = [0, 1]; k < 60; k++) {
    const share = (low + high) / 2;
    const trial = withWeights(
      record,
      far,
      far.weights.map((weight, i) => share * weight + (1 - share) * near.weights[i]),
    );
    if (trial.error <= epsilon) [inside, high] = [trial, share];
    else low = share;
  }
  return inside;
}

/** The least nuclear norm, and the system of lowest order that reproduces its response. */
export function fitByNuclearNorm(problem: SchattenProblem, budget: Budget): Outcome {
  const { record, epsilon, tolerance = NUCLEAR_TOLERANCE } = problem;
  const set = record.hankelSet(epsilon);
  const { last, status } = drive(asResponses(nuclearNormSteps(set), set, 1), tolerance, budget);
  const feasible = new Float64Array(set.dimension);
  set.project(last.matrix, feasible);
  const x = antidiagonalMeans(set.rows, set.columns, feasible);
  const slack =
    REALISATION_SLACK * Math.max(Math.min(last.residual, ADMM_TOLERANCE), NUCLEAR_TOLERANCE) * norm(x);
  const finishing = problem.finishing();
  const certified = (fit: PoleFit, finished: boolean): Outcome => ({
    fit,
    finished,
    certificate: certifyInSet(set, svd(hankelMatrix(fit.x)), 1, last.normals),
  });
  const settings = { guesses: [x], stable: false, tolerance: FIT_TOLERANCE };
  const search = new OrderSearch({ A: DenseMatrix.identity(x.length), b: x }, settings, finishing);
  // Eckart-Young: no order can come within the slack while it drops a singular value this large.
  const values = singularValues(hankelMatrix(x));
  const least = values.filter((value) => value > slack * Math.sqrt(set.rows)).length;
  for (let order = least; order <= search.maxOrder && finishing.remains(); order++) {
    const realisation = search.fit(order, slack);
    const fit = realisation.error <= slack ? pullWithin(problem, realisation) : undefined;
    if (fit) return certified(fit, status === "converged");
  }
  return certified(delayLine(record, x), status === "converged" && finishing.remains());
}

/** The response itself as a system: one state for each sample up to the last that is not zero. */
export function delayLine(record: CompressedRecord, x: Vector): PoleFit {
  const noise = x.length * Number.EPSILON * norm(x);
  let order = x.length;
  while (order > 0 && Math.abs(x[order - 1]) <= noise) order--;
  const sections = Array.from({ length: order }, (_, i) => ({ denominator: [0], chained: i > 0 }));
  const states = DenseMatrix.from(order, x.length, (i, t) => (i === t ? 1 : 0));
  return withWeights(record, { sections, states }, x.slice(0, order));
}

export interface AdmmSettings {
  readonly p: number;
  readonly stable: boolean;
  readonly start?: Vector;
  /** A user's ρ refers to the response in the user's units, which is `gain` times the record's. */
  readonly rho?: number;
  readonly gain: number;
}

/** pQN-ADMM as published, then the lowest order at which a realisation of its iterate can be fitted within the bound. */
export function fitByHankelAdmm(
  problem: SchattenProblem,
  { p, stable, start, rho, gain }: AdmmSettings,
  budget: Budget,
): Outcome {
  const { record, epsilon, allowed, tolerance = ADMM_TOLERANCE } = problem;
  const unit = rho === undefined ? norm(hankelMatrix(record.smallestWithin(epsilon)).data) || 1 : 1 / gain;
  const set = record.hankelSet(epsilon, unit);
  const from = start && hankelMatrix(start.map((sample) => sample / unit)).data;
  const iterates = schattenAdmm(set, { p, rho: rho ?? SCALED_RHO, start: from });
  const { last, status } = drive(asResponses(iterates, set, unit), tolerance, budget);
  const feasible = new Float64Array(set.dimension);
  set.project(last.matrix, feasible);
  const guesses = [antidiagonalMeans(set.rows, set.columns, feasible)];
  const finishing = problem.finishing();
  const fit = new OrderSearch(record, { guesses, stable, tolerance: FIT_TOLERANCE }, finishing).lowest(
    allowed,
  );
  return { fit, finished: status === "converged" && finishing.remains() };
}
