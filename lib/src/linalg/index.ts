export { DenseMatrix } from "./dense.js";
export {
  type Matrix,
  type MatrixInput,
  type OperatorInput,
  toDense,
  toMatrix,
  toOperator,
  toVector,
  type VectorInput,
} from "./input.js";
export { kernelMode, useKernels } from "./kernels/heap.js";
export { adjointOf, type LinearOperator, residualOf, times, transposedTimes } from "./operator.js";
export { columnGram, multiply, pin, rowGram } from "./products.js";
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
