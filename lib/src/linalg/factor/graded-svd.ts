/** An SVD that is right for each column at its own scale. The usual one loses whatever is below the rounding of the longest column. */
import { DenseMatrix } from "../dense.js";
import { leadingColumns, truncate } from "../low-rank.js";
import { multiply } from "../products.js";
import { dot, maxAbs, norm, type Vector } from "../vector.js";
import { pivotedQr } from "./qr.js";
import { numericalRank, type Svd, svd } from "./svd.js";

/** The usual SVD serves while the singular values, or the columns' lengths, span less than these. */
const VALUE_SPAN = 1e6;
const LENGTH_SPAN = 1e3;
/** Jacobi's method converges quadratically, mostly within ten. */
const MOST_SWEEPS = 60;

function rotate(u: Vector, v: Vector, c: number, s: number): void {
  for (let i = 0; i < u.length; i++) {
    const first = u[i];
    u[i] = c * first - s * v[i];
    v[i] = s * first + c * v[i];
  }
}

/** Jacobi's rotations make the rows of B orthogonal. They never mix columns, so each keeps its own accuracy. Returns their product. */
function orthogonaliseRows(B: DenseMatrix): DenseMatrix {
  const product = DenseMatrix.identity(B.rows);
  for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (let i = 0; i < B.rows; i++) {
      for (let k = i + 1; k < B.rows; k++) {
        const [u, v] = [B.row(i), B.row(k)];
        const [first, second, across] = [dot(u, u), dot(v, v), dot(u, v)];
        if (Math.abs(across) <= 1e-15 * Math.sqrt(first) * Math.sqrt(second)) continue;
        const ratio = (second - first) / (2 * across);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
        const c = 1 / Math.hypot(1, tangent);
        rotate(u, v, c, c * tangent);
        rotate(product.row(i), product.row(k), c, c * tangent);
        rotated = true;
      }
    }
  }
  return product;
}

/** The triplets that stand above rounding, where each column is taken to be exact to its own last digit. */
export function gradedSvd(A: DenseMatrix, lengths: Vector): Svd & { graded: boolean } {
  const usual = svd(A);
  const longest = maxAbs(lengths);
  const isGraded =
    VALUE_SPAN * usual.values[usual.values.length - 1] < usual.values[0] &&
    lengths.some((length) => length > 0 && LENGTH_SPAN * length < longest);
  if (!isGraded) return { ...truncate(usual, numericalRank(usual.values, A.rows, A.columns)), graded: false };

  const { Q, R, permutation, rank } = pivotedQr(
    DenseMatrix.from(A.rows, A.columns, (i, j) => A.get(i, j) / (lengths[j] || 1)),
  );
  const B = new DenseMatrix(rank, A.columns);
  for (const [k, j] of permutation.entries())
    for (let i = 0; i < rank; i++) B.set(i, j, R.get(i, k) * (lengths[j] / longest));
  const rotations = orthogonaliseRows(B);
  const sizes = Array.from({ length: rank }, (_, i) => norm(B.row(i)));
  const order = [...sizes.keys()].sort((i, k) => sizes[k] - sizes[i]);
  return {
    U: multiply(leadingColumns(Q, rank), rotations, { transposeRight: true }).selectColumns(order),
    values: Float64Array.from(order, (i) => sizes[i] * longest),
    V: DenseMatrix.from(A.columns, rank, (j, k) => B.get(order[k], j) / sizes[order[k]]),
    graded: true,
  };
}
