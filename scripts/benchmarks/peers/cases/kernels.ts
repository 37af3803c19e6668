import { multiply, pin, svd, times, toDense } from "quasinorm/linalg";
import { type Prepare, serve } from "../ours.js";

const decompose: Prepare =
  ({ matrix }) =>
  () => ({ ...svd(toDense(matrix("A"))) });

await serve({
  gemv({ matrix, vector }) {
    // As in a solver's loop, where the matrix is copied into the kernels' memory once.
    const [A, x] = [pin(matrix("A")), vector("B")];
    return () => ({ product: times(A, x) });
  },
  gemm:
    ({ matrix }) =>
    () => ({ product: multiply(toDense(matrix("A")), toDense(matrix("B"))) }),
  "svd-square": decompose,
  "svd-tall": decompose,
});
