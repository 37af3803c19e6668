export { DenseMatrix } from "./dense.js";
export { Cholesky, cholesky } from "./factor/cholesky.js";
export { type Complex, eigenvalues } from "./factor/general-eigen.js";
export { leastSquares, type PivotedQr, pivotedQr, type Qr, qr } from "./factor/qr.js";
export { numericalRank, type Svd, singularValues, svd } from "./factor/svd.js";
export { type SymmetricEigen, symmetricEigen } from "./factor/symmetric-eigen.js";
export { columnNames, type FrameLike, isFrame, nameColumns } from "./frames.js";
export {
  type Matrix,
  type MatrixInput,
  type OperatorInput,
  toDense,
  toMatrix,
  toMatrixWithGaps,
  toOperator,
  toVector,
  type VectorInput,
} from "./input.js";
export {
  type ConjugateGradientOptions,
  conjugateGradient,
  type IterativeOptions,
  type IterativeSolution,
  type LsqrOptions,
  lsqr,
  operatorNorm,
} from "./iterative.js";
export { kernelMode, useKernels } from "./kernels/heap.js";
export { adjointOf, type LinearOperator, residualOf, times, transposedTimes } from "./operator.js";
export { type PartialSvdOptions, partialSvd } from "./partial-svd.js";
export { pin } from "./pinned/dense.js";
export { columnGram, multiply, rowGram } from "./products.js";
export { SparseMatrix, type Triplets } from "./sparse.js";
export {
  addDifference,
  addScaled,
  combine,
  copy,
  distance,
  dot,
  lpSum,
  maxAbs,
  norm,
  scale,
  supportOf,
  type Vector,
  zerosLike,
} from "./vector.js";
