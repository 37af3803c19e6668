import { DenseMatrix } from "../../linalg/dense.js";
import { invertInPlace } from "../../linalg/factor/gauss-jordan.js";
import type { Factors } from "../../linalg/low-rank.js";
import { columnGram, multiply } from "../../linalg/products.js";
import { entryCounts, type SparseMatrix } from "../../linalg/sparse.js";
import type { Estimator } from "./estimator.js";

/** What a row with gaps costs besides its arithmetic, in multiply-adds. */
const ROW_OVERHEAD = 500;

export function covarianceStepWork(data: SparseMatrix): number {
  const { rows, columns } = data;
  const gaps = entryCounts(data)[0].map((known) => columns - known);
  return gaps.reduce((work, count) => work + count ** 3 + ROW_OVERHEAD, columns ** 2 * (columns + rows));
}

/**
 * Takes the rows for draws from one Gaussian, and fills each gap with its mean given the rest of its row. A step is one
 * of expectation-maximisation (Dempster, Laird and Rubin, 1977).
 */
export class CovarianceModel implements Estimator {
  readonly rank: number;
  readonly stepWork: number;
  /** The covariance is estimated as if there were this many more rows, of independent unit noise. */
  shrinkage = 1;
  private readonly filled: DenseMatrix;
  private readonly gaps: number[][];
  private means: Float64Array;
  /** The expected covariance of the filled rows. */
  private scatter: DenseMatrix;

  constructor(data: SparseMatrix) {
    const { rows, columns, columnStarts, rowIndices } = data;
    this.rank = Math.min(rows, columns);
    this.stepWork = covarianceStepWork(data);
    this.filled = data.toDense();
    this.gaps = Array.from({ length: rows }, () => []);
    for (let j = 0; j < columns; j++) {
      for (let i = 0, k = columnStarts[j]; i < rows; i++) {
        if (k < columnStarts[j + 1] && rowIndices[k] === i) k++;
        else this.gaps[i].push(j);
      }
    }
    this.means = new Float64Array(columns);
    this.scatter = DenseMatrix.identity(columns);
  }

  private precision(): DenseMatrix {
    const { scatter, shrinkage } = this;
    const share = shrinkage / (this.filled.rows + shrinkage);
    return invertInPlace(
      DenseMatrix.from(
        scatter.rows,
        scatter.rows,
        (i, j) => (1 - share) * scatter.get(i, j) + (i === j ? share : 0),
      ),
    );
  }

  private centred(): DenseMatrix {
    const { filled, means } = this;
    const centred = filled.clone();
    for (let k = 0; k < centred.data.length; k += means.length)
      for (let j = 0; j < means.length; j++) centred.data[k + j] -= means[j];
    return centred;
  }

  step(): number {
    const { rows, columns, data: cells } = this.filled;
    const precision = this.precision();
    const pulls = multiply(this.centred(), precision).data;
    const uncertainty = new Float64Array(columns * columns);
    const systems: DenseMatrix[] = [];
    let [change, variance] = [0, 0];
    for (let i = 0; i < rows; i++) {
      const gaps = this.gaps[i];
      const count = gaps.length;
      if (count === 0) continue;
      systems[count] ??= new DenseMatrix(count, count + 1);
      const system = systems[count].data;
      for (let a = 0, at = 0; a < count; a++) {
        for (let b = 0; b < count; b++) system[at++] = precision.data[gaps[a] * columns + gaps[b]];
        system[at++] = pulls[i * columns + gaps[a]];
      }
      invertInPlace(systems[count]);
      for (let a = 0, at = 0; a < count; a++, at++) {
        variance += system[at + a];
        for (let b = 0; b < count; b++) uncertainty[gaps[a] * columns + gaps[b]] += system[at++];
        cells[i * columns + gaps[a]] -= system[at];
        change += system[at] ** 2;
      }
    }
    this.means = new Float64Array(columns);
    this.filled.applyTransposed(new Float64Array(rows).fill(1 / rows), this.means);
    const gram = columnGram(this.centred());
    // Rounding leaves the inverses a little unsymmetric.
    this.scatter = DenseMatrix.from(
      columns,
      columns,
      (a, b) => (gram.get(a, b) + (uncertainty[a * columns + b] + uncertainty[b * columns + a]) / 2) / rows,
    );
    return change / (variance || 1);
  }

  estimate(): Factors {
    const { rows, columns, data } = this.filled;
    const left = new DenseMatrix(rows + 1, columns);
    left.data.set(data);
    left.data.set(this.means, data.length);
    return { left, right: DenseMatrix.from(columns + 1, columns, (i, j) => Number(i === j)) };
  }

  snapshot(): (data: SparseMatrix) => this {
    const { means, scatter, shrinkage } = this;
    return (data) => Object.assign(new CovarianceModel(data), { means, scatter, shrinkage }) as this;
  }
}
