import { run, type Status } from "../../core/driver.js";
import { allowedResidual } from "../../core/feasibility.js";
import { convolve } from "../../linalg/convolution.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { singularValues } from "../../linalg/factor/svd.js";
import { antidiagonalMeans, hankelMatrix } from "../../linalg/hankel.js";
import { distance, norm, type Vector } from "../../linalg/vector.js";
import { schattenAdmm } from "../../solvers/papers/sleem/schatten-admm.js";
import { CompressedRecord } from "../../solvers/systems/record.js";
import { identify } from "../../tasks/identify.js";
import type { Problem } from "../sparse-instances.js";
import { type SystemInstance, type SystemShape, systemInstance } from "./random-systems.js";

export interface BoundedSystem extends SystemShape {
  /** The bound on the error's norm; the noise's own norm by default. */
  epsilon?: number;
}

export interface IdentificationParameters extends BoundedSystem {
  method: "auto" | "admm" | "nuclear";
  rho?: number;
  maxIterations?: number;
  tolerance?: number;
}

export interface IdentificationOutcome {
  order: number;
  /** Of the returned response's Hankel matrix, descending. */
  singularValues: number[];
  feasible: boolean;
  /** ‖h − true h‖ / ‖true h‖ */
  error: number;
  status: Status;
}

function spectrumOf(x: Vector): number[] {
  return Array.from(singularValues(hankelMatrix(x)));
}

/** An instance of Sleem's Fig. 3. An answer is an impulse response of the true one's length. */
export function identificationProblem(
  parameters: BoundedSystem,
  seed: number,
): Problem<SystemInstance & { epsilon: number }, Vector, Omit<IdentificationOutcome, "order" | "status">> {
  const instance = systemInstance(parameters, seed);
  const { u, y, impulseResponse: truth, noiseNorm } = instance;
  const { epsilon = noiseNorm } = parameters;
  return {
    ...instance,
    epsilon,
    score: (h) => ({
      singularValues: spectrumOf(h.subarray(1)),
      feasible: distance(convolve(h, u), y) <= allowedResidual(epsilon, norm(y)),
      error: distance(h, truth) / norm(truth),
    }),
  };
}

/** `identify` on one random system. */
export function identificationTrial(
  parameters: IdentificationParameters,
  seed: number,
): IdentificationOutcome {
  const { method, rho, maxIterations, tolerance } = parameters;
  const { u, y, impulseResponse: truth, epsilon, score } = identificationProblem(parameters, seed);
  const choice = method === "nuclear" ? { p: 1 } : { method, rho };
  const model = identify(u, y, { ...choice, length: truth.length, epsilon, maxIterations, tolerance });
  return { order: model.order, ...score(model.impulseResponse), status: model.status };
}

export interface HankelAdmmParameters extends BoundedSystem {
  rho: number;
  maxIterations: number;
  /** Y starts at zero (the default), or at the feasible matrix nearest to zero. */
  start?: "zero" | "feasible";
}

export interface HankelAdmmOutcome {
  /** The singular values of the low-rank iterate X, and of the feasible Hankel iterate Y. */
  lowRank: number[];
  feasible: number[];
  /** The residual of the response nearest to X, over ε. */
  residualRatio: number;
}

/** Both iterates of the published ADMM at p = ½, with no finishing step. */
export function hankelAdmmTrial(parameters: HankelAdmmParameters, seed: number): HankelAdmmOutcome {
  const { rho, maxIterations } = parameters;
  const { u, y, impulseResponse, noiseNorm } = systemInstance(parameters, seed);
  const record = new CompressedRecord(u, y, impulseResponse.length);
  const { epsilon = noiseNorm } = parameters;
  const set = record.hankelSet(epsilon);
  const start = new Float64Array(set.dimension);
  if (parameters.start === "feasible") set.project(start, start);
  const { last } = run(schattenAdmm(set, { rho, start }), { maxIterations, tolerance: 1e-8 });
  const spectrum = (entries: Vector) =>
    Array.from(singularValues(new DenseMatrix(set.rows, set.columns, entries)));
  const nearest = record.response(antidiagonalMeans(set.rows, set.columns, last.x));
  return {
    lowRank: spectrum(last.x),
    feasible: spectrum(last.y),
    residualRatio: record.errorOf(nearest) / epsilon,
  };
}
