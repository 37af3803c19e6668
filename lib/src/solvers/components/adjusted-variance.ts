/** Zou, Hastie and Tibshirani's adjusted variance of loadings V: the trace of D in VᵀΣV = LDLᵀ. */
import { type Budget, drive, type Iterate, type Iterates } from "../../core/driver.js";
import { addScaled, gather, norm, sum, supportOf, type Vector } from "../../linalg/vector.js";
import { type Covariance, EXPLAINED } from "./covariance.js";
import { type Loading, type Product, Submatrices, toVector } from "./submatrices.js";

/** A step that has been halved this often gains nothing that rounding would let us see. */
const HALVINGS = 20;
/** The cost of setting up a component's vectors, in multiply-adds. */
const OVERHEAD = 2000;

export interface Point {
  /** Unit vectors. */
  readonly loadings: readonly Loading[];
  readonly total: number;
}

/** A point, and what is known there about the columns of a `Product`. */
export interface Survey extends Point {
  /** D: the variance of each score's new part, which the earlier scores do not explain. */
  readonly variances: Vector;
  /** The rows of L⁻¹, which combine the scores into their new parts. */
  readonly combinations: Vector[];
  /** Each new part's covariance with the columns. */
  readonly covariances: Vector[];
  /** Half the gradient of the total in each unit vector, along its sphere. */
  readonly slopes: Vector[];
  /** About the share of the total that one more step on the same supports would add. */
  readonly residual: number;
}

export function toLoading(x: Vector): Loading {
  const support = supportOf(x);
  return { support, weights: gather(x, support) };
}

export function unit({ support, weights }: Loading): Loading {
  const length = norm(weights);
  return { support, weights: weights.map((weight) => weight / length) };
}

function along({ support, weights }: Loading, y: Vector): number {
  let total = 0;
  for (let i = 0; i < support.length; i++) total += weights[i] * y[support[i]];
  return total;
}

export class AdjustedVariance {
  private readonly submatrices: Submatrices;

  constructor(readonly covariance: Covariance) {
    this.submatrices = new Submatrices(covariance);
  }

  /** Undefined if a score adds nothing to the earlier ones. */
  survey(loadings: readonly Loading[], product: Product = this.submatrices.whole): Survey | undefined {
    const { length: count } = loadings;
    const variances = new Float64Array(count);
    const [combinations, covariances]: Vector[][] = [[], []];
    for (const [c, x] of loadings.entries()) {
      const [combination, covariance] = [new Float64Array(count).fill(1, c, c + 1), product(x)];
      const plain = along(x, covariance);
      for (let b = 0; b < c; b++) {
        const coefficient = along(x, covariances[b]) / variances[b];
        addScaled(-coefficient, covariances[b], covariance);
        addScaled(-coefficient, combinations[b], combination);
      }
      variances[c] = along(x, covariance);
      if (!(variances[c] > EXPLAINED * Math.abs(plain))) return undefined;
      combinations.push(combination);
      covariances.push(covariance);
    }
    const total = sum(variances);
    let residual = 0;
    // Each new part has the least variance of its kind, so the combinations' own change drops out of the gradient.
    const slopes = loadings.map((x, c) => {
      const slope = covariances[c].slice();
      for (let b = c + 1; b < count; b++) addScaled(combinations[b][c], covariances[b], slope);
      const radial = along(x, slope);
      for (let i = 0; i < x.support.length; i++) {
        const j = x.support[i];
        slope[j] -= radial * x.weights[i];
        residual += (slope[j] / variances[c]) * (slope[j] / total);
      }
      return slope;
    });
    this.covariance.work += count * (count * covariances[0].length + OVERHEAD);
    return { loadings, total, variances, combinations, covariances, slopes, residual };
  }

  /** Gradient steps of Barzilai and Borwein's length. Scaled by the variances, a length of 1 is the power method. */
  private *ascent(start: Survey, product: Product): Iterates<Iterate & Point> {
    for (let here = start, length = 1; ; ) {
      const { loadings, slopes, variances, total } = here;
      yield { x: loadings[0].weights, loadings, total, residual: here.residual };
      let next: Survey | undefined;
      for (let halvings = 0; ; halvings++, length /= 2) {
        if (halvings > HALVINGS) return;
        const moved = loadings.map(({ support, weights }, c) =>
          unit({
            support,
            weights: weights.map((w, i) => w + (length * slopes[c][support[i]]) / variances[c]),
          }),
        );
        next = this.survey(moved, product);
        if (next && next.total > total) break;
      }
      let [squares, curvature] = [0, 0];
      for (const [c, { support, weights }] of next.loadings.entries()) {
        for (let i = 0; i < support.length; i++) {
          const step = weights[i] - loadings[c].weights[i];
          squares += variances[c] * step * step;
          curvature += step * (slopes[c][support[i]] - next.slopes[c][support[i]]);
        }
      }
      length = curvature > 0 ? squares / curvature : 2 * length;
      here = next;
    }
  }

  /** The best weights on the same supports. Undefined if a score adds nothing to the earlier ones. */
  refined(
    start: readonly Loading[],
    { tolerance, steps }: { tolerance: number; steps: number },
    budget: Budget,
  ): (Point & { converged: boolean }) | undefined {
    const columns = [...new Set(start.flatMap(({ support }) => support))];
    const places = new Map(columns.map((column, place) => [column, place]));
    const product = this.submatrices.among(columns);
    const first = this.survey(
      start.map(({ support, weights }) => ({
        support: support.map((j) => places.get(j) as number),
        weights,
      })),
      product,
    );
    if (!first) return undefined;
    budget.present = (weights) => toVector({ support: start[0].support, weights }, this.covariance.size);
    const { last, status } = drive(this.ascent(first, product), tolerance, budget, steps);
    budget.present = undefined;
    const loadings = last.loadings.map(({ weights }, c) => ({ support: start[c].support, weights }));
    return { loadings, total: last.total, converged: status === "converged" };
  }
}
