import { type Budget, drive, type Iterates } from "../../core/driver.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import { Cholesky } from "../../linalg/factor/cholesky.js";
import { qr } from "../../linalg/factor/qr.js";
import { pin } from "../../linalg/pinned/dense.js";
import { compact, type UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { rowGram } from "../../linalg/products.js";
import { addScaled, supportOf, type Vector, zerosLike } from "../../linalg/vector.js";
import { kthLargest } from "../../numeric/select.js";

/** The smoothing falls between these multiples of the start's median nonzero. More steps find few more points. */
const [FIRST, LAST, STEPS] = [1.5, 0.1, 150];
/** The step, in units of the inverse curvature at zero, and the momentum that carries it over shallow minima. */
const [STEP, MOMENTUM] = [2, 0.95];
/** Near a sparse point, the entries past a vertex's count end below this share of the last smoothing. More tries more in vain. */
const VANISHED = 0.32;
/** Keeps AAᵀ definite when rows are dependent. */
const RIDGE = 1e-12;

/** Takes from a move of the unit columns' coefficients the part that changes A·x. Nothing if AAᵀ cannot be factored. */
function ontoNullSpace(A: UnitColumns): ((move: Vector) => void) | undefined {
  const unit = A.select([...A.norms.keys()]);
  // The factor is of rows × rows, so a tall matrix is replaced by a square one with the same null space.
  const wide: DenseMatrix = A.rows > A.columns ? qr(unit).R : unit;
  const gram = rowGram(wide);
  for (let i = 0; i < wide.rows; i++) gram.data[i * (wide.rows + 1)] += (RIDGE * wide.columns) / wide.rows;
  const factor = new Cholesky(wide.rows);
  if (!factor.factor(gram)) return undefined;
  const operator = pin(compact(wide));
  const [image, back] = [new Float64Array(wide.rows), new Float64Array(wide.columns)];
  return (move) => {
    operator.apply(move, image);
    factor.solve(image, image);
    operator.applyTransposed(image, back);
    addScaled(-1, back, move);
  };
}

/**
 * Heavy-ball descent on Σlog(xⱼ² + δ²) as δ falls, from `start` and with A·x held. Its iterates are dense, so it commits to a
 * support later than reweighted ℓ1, and finds sparse points that that misses. One factorisation serves every step.
 */
function* smoothedDescent(A: UnitColumns, start: Vector, median: number): Iterates {
  const project = ontoNullSpace(A);
  const { norms, inverseNorms } = A;
  const [x, move] = [start.slice(), zerosLike(start)];
  for (let step = 1; project && step <= STEPS; step++) {
    const smoothing = median * FIRST * (LAST / FIRST) ** (step / STEPS);
    for (let j = 0; j < x.length; j++) {
      const z = x[j] * norms[j];
      move[j] = MOMENTUM * move[j] - (STEP * z) / (1 + (z / smoothing) * (z / smoothing));
    }
    project(move);
    for (let j = 0; j < x.length; j++) x[j] += move[j] * inverseNorms[j];
    yield { x, residual: smoothing / median };
  }
  yield { x, residual: 0 };
}

/** A dense point with the same A·x as `vertex`, if the descent from there ends near a sparse one. */
export function nearSparsePoint(A: UnitColumns, vertex: Vector, budget: Budget): Vector | undefined {
  const sizesOf = (x: Vector): Vector => x.map((entry, j) => Math.abs(entry) * A.norms[j]);
  const count = supportOf(vertex).length;
  const median = kthLargest(sizesOf(vertex), Math.ceil(count / 2));
  const { x } = drive(smoothedDescent(A, vertex, median), 0, budget).last;
  return kthLargest(sizesOf(x), count + 1) < VANISHED * LAST * median ? x : undefined;
}
