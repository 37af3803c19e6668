/** One side of the factor model: the rows, or the columns. A member's vector holds its offset, a constant 1 and its factors. */
import { DenseMatrix } from "../../linalg/dense.js";
import { invertInPlace } from "../../linalg/factor/gauss-jordan.js";
import type { SidePosterior, SidePrior } from "../../linalg/pinned/factor-posteriors.js";
import { multiply } from "../../linalg/products.js";
import { dot, sum, type Vector } from "../../linalg/vector.js";

/** The places before the factors. One side's constant stands where the other has its offset. */
export const OFFSETS = 2;
/** The variances of the constant, and of a direction that the members have ceased to use. */
const FIXED = 1e-40;
const LEAST_VARIANCE = 1e-12;
/** Exact data would drive the noise to 0. Below this, the regressions lose more digits than they gain. */
const LEAST_NOISE = 1e-9;

export interface Side extends SidePosterior {
  /** The place of the constant. */
  readonly constant: number;
}

/** How far the members' noise levels may differ. */
export interface NoisePooling {
  /** The common level counts as this many of a member's own entries. */
  readonly entries: number;
  /** Whether the common level is learnt. If not it is 1, and the other side carries the noise's size. */
  readonly learnt: boolean;
}

export function startingSide(members: number, constant: number): Side {
  return {
    constant,
    means: DenseMatrix.from(members, OFFSETS, (_, k) => Number(k === constant)),
    weights: new Float64Array(members).fill(1),
    moment: DenseMatrix.identity(OFFSETS),
  };
}

/** The mean of the members' vectors, which also stands for a member without entries. */
export const typicalOf = ({ moment, constant }: Side): Vector => moment.row(constant);

export function covarianceOf(side: Side): DenseMatrix {
  const { moment, constant } = side;
  const typical = typicalOf(side);
  return DenseMatrix.from(moment.rows, moment.rows, (i, j) => {
    if (i === constant || j === constant) return i === j ? FIXED : 0;
    return (
      moment.get(i, j) - typical[i] * typical[j] + (i === j ? LEAST_VARIANCE * (1 + moment.get(i, i)) : 0)
    );
  });
}

/** Over the entries. @param counts Those of each member. */
export function meanWeight({ weights }: Side, counts: Int32Array): number {
  const entries = Float64Array.from(counts);
  return dot(weights, entries) / sum(entries);
}

/** Empirical Bayes: each member's prior is the Gaussian that all the members' posteriors suggest. */
export function priorOf(side: Side, counts: Int32Array, noise: NoisePooling, shrinkage: number): SidePrior {
  const { weights, constant } = side;
  const precision = invertInPlace(covarianceOf(side));
  const pull = new Float64Array(precision.rows);
  precision.apply(
    typicalOf(side)
      .slice()
      .fill(1, constant, constant + 1),
    pull,
  );
  const common = noise.learnt ? 1 / meanWeight(side, counts) : 1;
  const reweigh = (member: number, squares: number): number =>
    noise.entries === Infinity
      ? 1
      : 1 / Math.max(LEAST_NOISE, (squares + noise.entries * common) / (counts[member] + noise.entries));
  return { precision, pull, weights, reweigh, shrinkage };
}

/** T·S·Tᵀ */
export function congruent(T: DenseMatrix, S: DenseMatrix): DenseMatrix {
  return multiply(multiply(T, S), T, { transposeRight: true });
}

/** The side whose members' vectors are T times the old. */
export function transformed(side: Side, T: DenseMatrix): Side {
  return {
    ...side,
    means: multiply(side.means, T, { transposeRight: true }),
    moment: congruent(T, side.moment),
  };
}
