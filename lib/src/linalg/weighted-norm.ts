import { DenseMatrix } from "./dense.js";
import { Cholesky } from "./factor/cholesky.js";
import { pin } from "./pinned/dense.js";
import { rowGram } from "./products.js";
import { sum, type Vector } from "./vector.js";

/** The step of reweighted least squares: x = QAᵀ(AQAᵀ + ridge·I)⁻¹b with Q = diag(roots)². It is false if that cannot be factored. */
export function leastNormStep(
  A: DenseMatrix,
  b: Vector,
): (roots: Vector, ridge: (meanDiagonal: number) => number, x: Vector) => boolean {
  const { rows, columns, data } = A;
  const [operator, factor, multipliers] = [pin(A), new Cholesky(rows), b.slice()];
  const [scaled, gram] = [new DenseMatrix(rows, columns), new DenseMatrix(rows, rows)];
  return (roots, ridge, x) => {
    const to = scaled.data;
    for (let i = 0; i < rows; i++)
      for (let j = 0, at = i * columns; j < columns; j++) to[at + j] = data[at + j] * roots[j];
    rowGram(scaled, gram);
    const added = ridge(sum(b.map((_, i) => gram.get(i, i))) / rows);
    for (let i = 0; i < rows; i++) gram.data[i * rows + i] += added;
    if (!factor.factor(gram)) return false;
    factor.solve(b, multipliers);
    operator.applyTransposed(multipliers, x);
    for (let j = 0; j < columns; j++) x[j] *= roots[j] * roots[j];
    return true;
  };
}
