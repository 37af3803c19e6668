/** Losses that are a weighted sum over rows, each of that row's scores alone. With several outputs, each has a run of rows. */
import { logisticSum } from "../linalg/logistic-rows.js";
import { multiplyEntries, type Vector } from "../linalg/vector.js";
import { pooledZeros } from "../numeric/pooled.js";

export interface RowLoss {
  /** Scores for each row. */
  readonly outputs: number;
  /** Whether the curvature is the same everywhere. */
  readonly isQuadratic: boolean;
  /** About the multiply-adds of `evaluate`. */
  readonly work: number;
  /** Returns the loss. Writes minus its gradient into `pulls`, and into `means` what the curvature depends on. */
  evaluate(scores: Vector, pulls: Vector, means: Vector): number;
  /** Each row's second derivative in the outputs a and b. Do not change it. */
  curvature(means: Vector, a: number, b: number): Vector;
  /** v ← the Hessian times v. */
  curve(means: Vector, v: Vector): void;
}

/** ½Σwᵢ(scoreᵢ − yᵢ)² */
export function squaredRows(y: Vector, weights: Vector): RowLoss {
  return {
    outputs: 1,
    isQuadratic: true,
    work: 3 * y.length,
    evaluate(scores, pulls) {
      let total = 0;
      for (let i = 0; i < y.length; i++) {
        pulls[i] = weights[i] * (y[i] - scores[i]);
        total += pulls[i] * (y[i] - scores[i]);
      }
      return total / 2;
    },
    curvature: () => weights,
    curve(_, v) {
      for (let i = 0; i < v.length; i++) v[i] *= weights[i];
    },
  };
}

/** The same as `logisticSum`, with a weight for each row. */
function weightedLogisticSum(
  signs: Vector,
  weights: Vector,
  scores: Vector,
  pulls: Vector,
  curvatures: Vector,
): number {
  let total = 0;
  for (let i = 0; i < signs.length; i++) {
    const margin = signs[i] * scores[i];
    const odds = Math.exp(-Math.abs(margin));
    const likelier = 1 / (1 + odds);
    // By the chance of the other class, which keeps its digits when it is tiny.
    pulls[i] = weights[i] * signs[i] * (margin > 0 ? odds * likelier : likelier);
    curvatures[i] = weights[i] * odds * likelier * likelier;
    total += weights[i] * (Math.log(1 + odds) + Math.max(-margin, 0));
  }
  return total;
}

/** Its `means` are the rows' curvatures themselves. */
function logisticRows(labels: Vector, weights: Vector): RowLoss {
  const signs = pooledZeros(labels.length);
  let isWeighted = false;
  for (let i = 0; i < labels.length; i++) {
    signs[i] = 2 * labels[i] - 1;
    isWeighted ||= weights[i] !== 1;
  }
  return {
    outputs: 1,
    isQuadratic: false,
    work: 60 * labels.length,
    evaluate: (scores, pulls, means) =>
      isWeighted
        ? weightedLogisticSum(signs, weights, scores, pulls, means)
        : logisticSum(signs, scores, pulls, means),
    curvature: (means) => means,
    curve: (means, v) => multiplyEntries(means, v, v),
  };
}

/** Writes the softmax of row `i` into `out`, which may be `scores`, and returns the logarithm of its divisor. */
export function softmax(scores: Vector, i: number, rows: number, out: Vector): number {
  let largest = -Infinity;
  let total = 0;
  for (let at = i; at < scores.length; at += rows) if (scores[at] > largest) largest = scores[at];
  for (let at = i; at < scores.length; at += rows) {
    out[at] = scores[at] === largest ? 1 : Math.exp(scores[at] - largest);
    total += out[at];
  }
  for (let at = i; at < scores.length; at += rows) out[at] /= total;
  return largest + Math.log(total);
}

function multinomialRows(labels: Vector, weights: Vector, outputs: number): RowLoss {
  const rows = labels.length;
  return {
    outputs,
    isQuadratic: false,
    work: 40 * rows * outputs,
    evaluate(scores, pulls, means) {
      let total = 0;
      for (let i = 0; i < rows; i++) {
        const own = labels[i] * rows + i;
        total += weights[i] * (softmax(scores, i, rows, means) - scores[own]);
        for (let at = i; at < scores.length; at += rows) pulls[at] = -weights[i] * means[at];
        pulls[own] += weights[i];
      }
      return total;
    },
    curvature(means, a, b) {
      const out = pooledZeros(rows);
      for (let i = 0, same = Number(a === b); i < rows; i++)
        out[i] = weights[i] * means[a * rows + i] * (same - means[b * rows + i]);
      return out;
    },
    curve(means, v) {
      for (let i = 0; i < rows; i++) {
        let mean = 0;
        for (let at = i; at < v.length; at += rows) mean += means[at] * v[at];
        for (let at = i; at < v.length; at += rows) v[at] = weights[i] * means[at] * (v[at] - mean);
      }
    },
  };
}

/** Two classes share one score, the log-odds of the second. */
export const outputsFor = (classes: number): number => (classes > 2 ? classes : 1);

/** Minus the log-likelihood of `labels`, which count the classes from 0. */
export function classRows(labels: Vector, weights: Vector, classes: number): RowLoss {
  return classes > 2 ? multinomialRows(labels, weights, classes) : logisticRows(labels, weights);
}
