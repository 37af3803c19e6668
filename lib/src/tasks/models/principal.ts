import { InputError } from "../../core/errors.js";
import { checkLength } from "../../core/validate.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { type OperatorInput, toOperator } from "../../linalg/input.js";
import { times } from "../../linalg/operator.js";
import { dot, supportOf } from "../../linalg/vector.js";

export interface PrincipalData {
  /** columns × components; each column is a unit vector. */
  loadings: DenseMatrix;
  /** 0 for a model of a covariance or correlation matrix, which holds none. */
  means: Float64Array;
  /** What each centred column of X is divided by. */
  scales: Float64Array;
}

export interface PrincipalModel extends PrincipalData {
  /** For each component, the indices of its nonzero loadings. */
  supports: number[][];
  /** The scores ((X − means) / scales)·loadings, as rows × components. */
  transform(X: OperatorInput): DenseMatrix;
}

export function principalModel({ loadings, means, scales }: PrincipalData): PrincipalModel {
  checkLength("means", means.length, loadings.rows, `loadings has ${loadings.rows} rows`);
  checkLength("scales", scales.length, loadings.rows, `loadings has ${loadings.rows} rows`);
  const supports = Array.from({ length: loadings.columns }, (_, c) => supportOf(loadings.column(c)));
  function transform(X: OperatorInput): DenseMatrix {
    const matrix = toOperator("X", X);
    if (matrix.columns !== loadings.rows) {
      throw new InputError("X", `has ${matrix.columns} columns, but the model has ${loadings.rows}`);
    }
    const scores = new DenseMatrix(matrix.rows, loadings.columns);
    for (let c = 0; c < loadings.columns; c++) {
      const weights = loadings.column(c).map((loading, j) => loading / scales[j]);
      const offset = dot(means, weights);
      const raw = times(matrix, weights);
      for (let i = 0; i < raw.length; i++) scores.set(i, c, raw[i] - offset);
    }
    return scores;
  }
  return { loadings, means, scales, supports, transform };
}
