import { DenseMatrix } from "../dense.js";
import { dotKernel } from "../kernels/blas.js";
import { fetch, open, reserve, stage } from "../kernels/heap.js";
import { fitColumnsKernel } from "../kernels/row-fit.js";
import type { Vector } from "../vector.js";
import type { PinnedSparse } from "./sparse.js";

export interface ColumnFit {
  /** One row for each column of the data. */
  readonly coefficients: DenseMatrix;
  readonly squares: number;
  /** The derivative of `squares` in the logarithm of the ridge. */
  readonly slope: number;
}

/** Fits the stored entries of `data` by basis·coefficientsᵀ, with a ridge for each column of `basis`. */
export function fitColumns(
  data: PinnedSparse,
  basis: DenseMatrix,
  ridge: Vector,
  errors?: Vector,
): ColumnFit {
  const rank = basis.columns;
  const count = data.matrix.values.length;
  const coefficients = new DenseMatrix(data.columns, rank);
  open(data.block);
  const { address } = data.block;
  const out = reserve(coefficients.data.length);
  const errorsAt = reserve(count);
  // biome-ignore format: the data, then the model
  const halfSlope = fitColumnsKernel(
    data.columns, address + data.startsOffset, address + data.rowsOffset, address,
    rank, stage(basis.data), stage(ridge), out, errorsAt, reserve((rank + 4) * (rank + 69)),
  );
  fetch(out, coefficients.data);
  if (errors) fetch(errorsAt, errors);
  return { coefficients, squares: dotKernel(count, errorsAt, errorsAt), slope: 2 * halfSlope };
}
