import { InputError } from "../core/errors.js";
import { checkDenseSize, checkInteger } from "../core/validate.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { type ConvexSet, checkSet } from "./convex-set.js";
import { residualBall } from "./residual-ball.js";

/** A convex set of matrices. Its points hold the entries row by row. */
export interface MatrixSet extends ConvexSet {
  readonly rows: number;
  readonly columns: number;
}

export function checkMatrixSet(name: string, set: MatrixSet): void {
  checkSet(name, set);
  checkDenseSize(
    name,
    checkInteger(`${name}.rows`, set.rows, 1),
    checkInteger(`${name}.columns`, set.columns, 1),
  );
  if (set.rows * set.columns !== set.dimension) {
    throw new InputError(
      name,
      `has dimension ${set.dimension}, but a ${set.rows} × ${set.columns} matrix has ${set.rows * set.columns} entries`,
    );
  }
}

/** Any set of vectors, read as matrices row by row. */
export function ofMatrices(rows: number, columns: number, set: ConvexSet): MatrixSet {
  checkSet("set", set);
  const { dimension } = set;
  const matrices: MatrixSet = {
    rows,
    columns,
    dimension,
    project: set.project.bind(set),
    contains: set.contains?.bind(set),
  };
  checkMatrixSet("set", matrices);
  return matrices;
}

/** ‖A·vec(X) − b‖₂ ≤ epsilon, where vec(X) lists X row by row. */
export function linearMap(
  rows: number,
  columns: number,
  A: OperatorInput,
  b: VectorInput,
  epsilon = 0,
): MatrixSet {
  return ofMatrices(rows, columns, residualBall(A, b, epsilon));
}
