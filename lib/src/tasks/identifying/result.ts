import type { Ending } from "../../core/certificate.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import { singularValues } from "../../linalg/factor/svd.js";
import { hankelMatrix } from "../../linalg/hankel.js";
import type { MatrixInput, VectorInput } from "../../linalg/input.js";
import { lpSum, maxAbs, norm, type Vector } from "../../linalg/vector.js";
import { normalised } from "../../solvers/systems/record.js";
import type { MultichannelModel } from "../models/multichannel.js";
import type { SystemModel } from "../models/system.js";

/** A leading sample of h is no response if it is within so many standard errors of 0, and below this share of the largest. */
const [CLEAR_OF_NOISE, FAINT_SHARE] = [4, 0.1];
/** An exact fit leaves samples up to this share of the largest. */
const ROUNDING_SHARE = 1e-8;

interface Findings extends Ending {
  /** The norm of the error that `epsilon` bounds: ‖y − h∗u‖₂ in the paper's problem, and else `simulationResidual`. */
  residual: number;
  /** The bound as given, or else the one that the model meets. */
  epsilon: number;
  /** ‖y − simulate(u)‖₂, over all outputs. */
  simulationResidual: number;
  /** 100·(1 − ‖y − ŷ‖/‖y − ȳ‖) for the simulation ŷ from `initialState`, as a mean over the outputs. */
  fit: number;
  /** The same on held-out samples, for a fit by simulation that ran to its end. */
  heldOutFit?: number;
  /** The state at the record's first sample; all zero if it began at rest. */
  initialState: Float64Array;
  /** What a user should know before trusting the model. */
  notes: string[];
}

export interface IdentifyResult extends SystemModel, Findings {
  /** Σσᵖ over the leading `order` singular values of the Hankel matrix. */
  objective: number;
  /** The samples from a change of the input to the output's first response. */
  delay: number;
  /** As `simulate`, but from a state such as `initialState`. */
  simulateFrom(state: VectorInput, u: VectorInput): Float64Array;
}

export interface MultichannelResult extends MultichannelModel, Findings {
  /** `fit` and `heldOutFit` for each output. */
  fits: number[];
  heldOutFits?: number[];
  /** Entry [o][j] is the samples from a change of input j to output o's first response. */
  delays: number[][];
  /** As `simulate`, but from a state such as `initialState`. */
  simulateFrom(state: VectorInput, U: MatrixInput): DenseMatrix;
}

export function schattenSum(h: Vector, order: number, p: number): number {
  if (order === 0 || h.length < 2) return 0;
  return lpSum(singularValues(hankelMatrix(h.subarray(1))).subarray(0, order), p);
}

/**
 * The first sample of h that responds to the input u, or 0 if none does. Where h₀ or the model's own states
 * stand for dead time, a fit leaves noise instead of zeros.
 * @param h Up to the model's order, by when any response has begun.
 * @param residual The norm of the fit's error.
 */
export function delayOf(h: Vector, u: Vector, residual: number): number {
  // Only the input's changes tell one sample of h from the next. A constant input is a step from zero.
  const changes = misfit(u.subarray(1), u) || maxAbs(u) || Infinity;
  const standardError = (residual * Math.sqrt(2 / u.length)) / changes;
  const peak = maxAbs(h);
  const floor = Math.min(CLEAR_OF_NOISE * standardError + ROUNDING_SHARE * peak, FAINT_SHARE * peak);
  return Math.max(
    0,
    h.findIndex((sample) => Math.abs(sample) > floor),
  );
}

/** ‖y − ŷ‖₂, right even where its square is out of range. */
export const misfit = (y: Vector, simulated: Vector): number =>
  norm(y.map((sample, t) => sample - simulated[t]));

/** In percent: 100 for an exact simulation, and 0 for one no better than the mean. A constant is measured by its size. */
export function percentFit(y: Vector, simulated: Vector): number {
  const { offset } = normalised(y, true);
  const spread = norm(y.map((sample) => sample - offset)) || Math.abs(offset) || 1;
  const fit = 100 * (1 - misfit(y, simulated) / spread);
  return Number.isNaN(fit) ? -Infinity : fit;
}

/** Infinite if the simulation has overflowed. */
export function simulationError(outputs: readonly Vector[], simulated: readonly Vector[]): number {
  const error = Math.hypot(...outputs.map((y, o) => misfit(y, simulated[o])));
  return Number.isNaN(error) ? Infinity : error;
}
