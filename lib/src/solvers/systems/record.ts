import { InputError } from "../../core/errors.js";
import { compressConvolution } from "../../linalg/convolution.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { leastSquares } from "../../linalg/factor/qr.js";
import { antidiagonalMeans, hankelShape } from "../../linalg/hankel.js";
import { residualOf, times } from "../../linalg/operator.js";
import { dot, maxAbs, norm, sum, type Vector } from "../../linalg/vector.js";
import { hankel } from "../../sets/hankel.js";
import type { MatrixSet } from "../../sets/matrix-set.js";
import type { Regression } from "./pole-fit.js";

/** A signal as offset + unit·values, where the largest value has size 1 or all are zero. */
export interface Signal {
  readonly values: Vector;
  readonly unit: number;
  readonly offset: number;
}

export function normalised(samples: Vector, removeOffset: boolean): Signal {
  // Measured from the first sample, a constant signal's mean is exact.
  const offset = removeOffset
    ? samples[0] + sum(samples.map((sample) => (sample - samples[0]) / samples.length))
    : 0;
  const centred = samples.map((sample) => sample - offset);
  const unit = maxAbs(centred) || 1;
  return { values: centred.map((sample) => sample / unit), unit, offset };
}

export function checkExcitation(input: Signal): void {
  if (maxAbs(input.values) > 0) return;
  const state = input.offset === 0 ? "all zero" : "constant, so all zero without its offset";
  throw new InputError("u", `is ${state}; the output then says nothing about the system`);
}

/** ‖y − h∗u‖ at the best h₀, as a regression on x = (h₁, h₂, …) whose size does not depend on the record's. */
export class CompressedRecord implements Regression {
  readonly A: DenseMatrix;
  readonly b: Vector;
  /** The unstructured least-squares response, and its error. */
  readonly unstructured: Vector;
  readonly leastError: number;
  private readonly triangle: DenseMatrix;

  constructor(u: Vector, y: Vector, length: number, keep?: (t: number) => boolean) {
    const R = compressConvolution(u, y, length, keep);
    this.triangle = R;
    // h₀ appears in the first row alone, and cancels it, unless the input is zero at every sample kept.
    const first = R.get(0, 0) === 0 ? 0 : 1;
    this.A = DenseMatrix.from(R.rows - first, length - 1, (i, j) => R.get(i + first, j + 1));
    this.b = R.column(length).slice(first);
    this.unstructured = length > 1 ? leastSquares(this.A, this.b) : new Float64Array(0);
    this.leastError = norm(residualOf(this.A, this.unstructured, this.b));
  }

  /** x with the best h₀ in front. */
  response(x: Vector): Vector {
    const row = this.triangle.row(0);
    const h = new Float64Array(x.length + 1);
    h.set(x, 1);
    if (row[0] !== 0) h[0] = (row[h.length] - dot(row.subarray(1, h.length), x)) / row[0];
    return h;
  }

  errorOf(h: Vector): number {
    return norm(times(this.triangle, Float64Array.from([...h, -1])));
  }

  /** The Hankel matrices of x / `unit` with an error within `epsilon`, or the least there is. */
  hankelSet(epsilon: number, unit = 1): MatrixSet {
    const { A, leastError } = this;
    const { rows, columns } = hankelShape(A.columns);
    const radius = Math.sqrt(Math.max(0, epsilon - leastError) * (epsilon + leastError));
    return hankel(
      rows,
      columns,
      A,
      times(A, this.unstructured).map((entry) => entry / unit),
      radius / unit,
    );
  }

  /** The response within `epsilon` whose Hankel matrix is smallest: Schatten-p at p = 2, a ridge estimate. */
  smallestWithin(epsilon: number): Vector {
    if (this.A.columns === 0) return this.unstructured;
    const set = this.hankelSet(epsilon);
    const point = new Float64Array(set.dimension);
    set.project(point, point);
    return antidiagonalMeans(set.rows, set.columns, point);
  }
}
