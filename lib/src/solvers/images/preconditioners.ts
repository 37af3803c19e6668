/** Near inverses of M + weight·AᵀA, where M is diagonal in an orthonormal basis. */
import { Random } from "../../core/random.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { Cholesky } from "../../linalg/factor/cholesky.js";
import { type LinearOperator, times, transposedTimes } from "../../linalg/operator.js";
import { combine, type Vector, zerosLike } from "../../linalg/vector.js";

/** More probes make a smoother diagonal. */
const PROBES = 32;

export type Preconditioner = (residual: Vector, out: Vector) => void;

/** Divides by `diagonal` in the basis. */
export function dividing(basis: LinearOperator, diagonal: Vector): Preconditioner {
  const c = zerosLike(diagonal);
  return (residual, out) => {
    basis.apply(residual, c);
    for (let k = 0; k < c.length; k++) c[k] /= diagonal[k];
    basis.applyTransposed(c, out);
  };
}

/** The diagonal of AᵀA in the basis, as the mean square of Aᵀ on noise. */
export function estimatedGains(A: LinearOperator, basis: LinearOperator): Vector {
  const random = new Random(0x9a175);
  const gains = new Float64Array(A.columns);
  for (let probe = 0; probe < PROBES; probe++) {
    const c = times(basis, transposedTimes(A, random.normals(A.rows)));
    for (let k = 0; k < c.length; k++) gains[k] += (c[k] * c[k]) / PROBES;
  }
  return gains;
}

/** The exact inverse, by Woodbury's identity. It holds two matrices with a row and a column for each measurement. */
export class ThroughMeasurements {
  /** A·M⁻¹·Aᵀ */
  private readonly gram: DenseMatrix;
  private readonly diagonal: Vector;
  private readonly factor: Cholesky;

  /** @param divide Applies M⁻¹. */
  constructor(
    private readonly A: LinearOperator,
    private readonly divide: Preconditioner,
  ) {
    const m = A.rows;
    const [unit, back, divided] = [m, A.columns, A.columns].map((length) => new Float64Array(length));
    this.gram = new DenseMatrix(m, m);
    for (let i = 0; i < m; i++) {
      unit[i] = 1;
      A.applyTransposed(unit, back);
      unit[i] = 0;
      divide(back, divided);
      A.apply(divided, this.gram.data.subarray(i * m, (i + 1) * m));
    }
    this.diagonal = unit.map((_, i) => this.gram.get(i, i));
    this.factor = new Cholesky(m);
  }

  /** False if rounding hides so small a share of M. */
  setWeight(weight: number): boolean {
    for (const [i, entry] of this.diagonal.entries())
      this.gram.data[i * (this.A.rows + 1)] = entry + 1 / weight;
    return this.factor.factor(this.gram);
  }

  readonly apply: Preconditioner = (residual, out) => {
    this.divide(residual, out);
    const y = times(this.A, out);
    this.factor.solve(y, y);
    const rest = transposedTimes(this.A, y);
    combine(1, residual, -1, rest, rest);
    this.divide(rest, out);
  };
}
