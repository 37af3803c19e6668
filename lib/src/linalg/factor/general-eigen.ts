import { InputError, NumericalError } from "../../core/errors.js";
import type { DenseMatrix } from "../dense.js";
import { maxAbs, norm, type Vector } from "../vector.js";

export interface Complex {
  real: number;
  imaginary: number;
}

/** An eigenvalue takes a few sweeps, so only a failure meets this cap. */
const MAX_SWEEPS = 500;
/** Every so many sweeps without a deflation, an arbitrary shift breaks cycles such as a permutation's. */
const EXCEPTIONAL_SWEEP = 10;

/** The eigenvalues of [[a, b], [c, d]]. */
export function eigenvaluesOfBlock(a: number, b: number, c: number, d: number): Complex[] {
  const half = (a - d) / 2;
  const discriminant = half * half + b * c;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return [root, -root].map((imaginary) => ({ real: d + half, imaginary }));
  const far = half < 0 ? half - root : half + root;
  return [d + far, far === 0 ? d : d - (b * c) / far].map((real) => ({ real, imaginary: 0 }));
}

/** H ← P·H·P on the block `low`..`high`, where P acts from index `at` and turns `v` onto its first axis. */
function reflect({ data, columns: n }: DenseMatrix, v: Vector, at: number, low: number, high: number): void {
  const size = norm(v);
  if (size === 0) return;
  for (let i = 0; i < v.length; i++) v[i] /= size;
  v[0] += v[0] < 0 ? -1 : 1;
  const reflectLine = (start: number, stride: number) => {
    let along = 0;
    for (let i = 0; i < v.length; i++) along += v[i] * data[start + i * stride];
    along /= Math.abs(v[0]);
    for (let i = 0; i < v.length; i++) data[start + i * stride] -= along * v[i];
  };
  for (let j = Math.max(low, at - 1); j <= high; j++) reflectLine(at * n + j, n);
  for (let i = low; i <= high; i++) reflectLine(i * n + at, 1);
}

/** Restores the Hessenberg form of a block whose entries reach `depth` below the diagonal. */
function clearBelow(H: DenseMatrix, low: number, high: number, depth: number): void {
  for (let j = low; j < high - 1; j++) {
    const v = new Float64Array(Math.min(depth, high - j)).map((_, i) => H.get(j + 1 + i, j));
    reflect(H, v, j + 1, low, high);
    for (let i = 1; i < v.length; i++) H.set(j + 1 + i, j, 0);
  }
}

/** Francis's step, shifted by the eigenvalues of the block's last corner. */
function sweep(H: DenseMatrix, low: number, high: number, exceptional: boolean): void {
  let [a, d] = [H.get(high - 1, high - 1), H.get(high, high)];
  let cross = H.get(high - 1, high) * H.get(high, high - 1);
  if (exceptional) {
    const size = Math.abs(H.get(high, high - 1)) + Math.abs(H.get(high - 1, high - 2));
    [a, d, cross] = [d + 0.75 * size, d + 0.75 * size, -0.4375 * size * size];
  }
  const [top, below] = [H.get(low, low), H.get(low + 1, low)];
  const firstColumn = Float64Array.of(
    (top - a) * (top - d) - cross + H.get(low, low + 1) * below,
    below * (top - a + (H.get(low + 1, low + 1) - d)),
    below * H.get(low + 2, low + 1),
  );
  reflect(H, firstColumn, low, low, high);
  clearBelow(H, low, high, 3);
}

/** The eigenvalues of any real square matrix, by the QR algorithm. Complex ones come in exactly conjugate pairs. */
export function eigenvalues(A: DenseMatrix): Complex[] {
  if (A.rows !== A.columns) throw new InputError("A", `must be square, but is ${A.rows} × ${A.columns}`);
  if (!A.data.every(Number.isFinite)) throw new InputError("A", "must have finite entries");
  const unit = maxAbs(A.data) || 1;
  const H = A.clone();
  for (let i = 0; i < H.data.length; i++) H.data[i] /= unit;
  clearBelow(H, 0, A.rows - 1, A.rows);
  const found: Complex[] = [];
  for (let high = A.rows - 1, sweeps = 0; high >= 0; ) {
    let low = high;
    while (low > 0 && Math.abs(H.get(low, low - 1)) > Number.EPSILON) low--;
    if (low < high - 1) {
      if (++sweeps > MAX_SWEEPS) throw new NumericalError("A", "its eigenvalues did not converge");
      sweep(H, low, high, sweeps % EXCEPTIONAL_SWEEP === 0);
      continue;
    }
    if (low === high) found.push({ real: H.get(low, low), imaginary: 0 });
    else
      found.push(
        ...eigenvaluesOfBlock(H.get(low, low), H.get(low, high), H.get(high, low), H.get(high, high)),
      );
    [high, sweeps] = [low - 1, 0];
  }
  return found.map(({ real, imaginary }) => ({ real: unit * real, imaginary: unit * imaginary }));
}
