import { InputError } from "../core/errors.js";
import { EXACT_SLACK } from "../core/feasibility.js";
import { checkDenseSize, checkInteger, checkNonNegative } from "../core/validate.js";
import { toEntries } from "../linalg/check-operator.js";
import { DenseMatrix } from "../linalg/dense.js";
import { antidiagonalMeans, appearances } from "../linalg/hankel.js";
import { type OperatorInput, toDense, toOperator, toSizedVector, type VectorInput } from "../linalg/input.js";
import { maxAbs, type Vector } from "../linalg/vector.js";
import { checkPoint } from "./convex-set.js";
import type { MatrixSet } from "./matrix-set.js";
import { ResidualBall } from "./residual-ball.js";

/** The matrices Xᵢⱼ = h[i + j] whose rows + columns − 1 samples meet ‖A·h − b‖₂ ≤ epsilon. */
export function hankel(
  rows: number,
  columns: number,
  A: OperatorInput,
  b: VectorInput,
  epsilon = 0,
): MatrixSet {
  checkDenseSize("rows", checkInteger("rows", rows, 1), checkInteger("columns", columns, 1));
  const matrix = toDense(toEntries("A", toOperator("A", A)));
  const target = toSizedVector("b", b, matrix.rows, `A has ${matrix.rows} rows`);
  const count = rows + columns - 1;
  if (matrix.columns !== count) {
    throw new InputError(
      "A",
      `has ${matrix.columns} columns, but a ${rows} × ${columns} Hankel matrix has ${count} samples`,
    );
  }
  // With each sample times the root of how often it appears, the distance between matrices is Euclidean.
  const roots = appearances(rows, columns).map(Math.sqrt);
  const weighted = DenseMatrix.from(matrix.rows, count, (i, k) => matrix.get(i, k) / roots[k]);
  const ball = new ResidualBall(weighted, target, checkNonNegative("epsilon", epsilon));
  const dimension = rows * columns;
  const samples = new Float64Array(count);
  const weigh = (): Vector => {
    for (let k = 0; k < count; k++) samples[k] *= roots[k];
    return samples;
  };
  return {
    rows,
    columns,
    dimension,
    project(point, out) {
      checkPoint(dimension, point, out);
      antidiagonalMeans(rows, columns, point, samples);
      ball.project(weigh(), samples);
      for (let k = 0; k < count; k++) samples[k] /= roots[k];
      for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[i * columns + j] = samples[i + j];
    },
    contains(point) {
      checkPoint(dimension, point, point);
      antidiagonalMeans(rows, columns, point, samples);
      const slack = EXACT_SLACK * maxAbs(point);
      const structured = point.every(
        (entry, at) => Math.abs(entry - samples[Math.floor(at / columns) + (at % columns)]) <= slack,
      );
      return structured && ball.contains(weigh());
    },
  };
}
