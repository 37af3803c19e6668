export { Cholesky, cholesky } from "./cholesky.js";
export { DenseMatrix } from "./dense.js";
export { type SymmetricEigen, symmetricEigen } from "./eigen.js";
export { columnNames, type FrameLike, isFrame, nameColumns } from "./frames.js";
export { type Complex, eigenvalues } from "./general-eigen.js";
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
export { columnGram, multiply, pin, rowGram } from "./products.js";
export { leastSquares, type PivotedQr, pivotedQr, type Qr, qr } from "./qr.js";
export { SparseMatrix, type Triplets } from "./sparse.js";
export { numericalRank, type Svd, singularValues, svd } from "./svd.js";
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
