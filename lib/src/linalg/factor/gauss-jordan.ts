import type { DenseMatrix } from "../dense.js";
import { gaussJordanKernel } from "../kernels/factor.js";
import { fetch, open, reserve, stage } from "../kernels/heap.js";

/** [A B] ← [A⁻¹ A⁻¹·B], for a positive definite A. B may have no columns. */
export function invertInPlace(augmented: DenseMatrix): DenseMatrix {
  const { rows, columns, data } = augmented;
  open();
  const address = stage(data);
  gaussJordanKernel(rows, columns, address, reserve(rows + columns));
  fetch(address, data);
  return augmented;
}
