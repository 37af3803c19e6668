import { DenseMatrix } from "../../linalg/dense.js";
import { type Complex, eigenvalues } from "../../linalg/factor/general-eigen.js";
import { leastSquares } from "../../linalg/factor/qr.js";
import { svd } from "../../linalg/factor/svd.js";
import { hankelMatrix } from "../../linalg/hankel.js";
import type { Vector } from "../../linalg/vector.js";

/** Kung's realisation: the poles, for any order up to the Hankel matrix's rows, that shift its leading singular vectors. */
export function realiser(samples: Vector): (order: number) => Complex[] {
  const { V } = svd(hankelMatrix(samples));
  return (order) => {
    if (order === 0) return [];
    if (V.rows === 1) return [{ real: 0, imaginary: 0 }];
    const earlier = DenseMatrix.from(V.rows - 1, order, (i, j) => V.get(i, j));
    const shift = new DenseMatrix(order, order);
    for (let j = 0; j < order; j++) shift.row(j).set(leastSquares(earlier, V.column(j).subarray(1)));
    return eigenvalues(shift);
  };
}
