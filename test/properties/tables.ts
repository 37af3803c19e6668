import { DenseMatrix, SparseMatrix } from "../../lib/src/index.js";

export const range = (length) => Array.from({ length }, (_, i) => i);
export const pick = (random, choices) => choices[Math.floor(random.uniform() * choices.length)];
export const between = (random, low, high) => low + Math.floor(random.uniform() * (high - low + 1));
export const dot = (u, v) => range(u.length).reduce((total, i) => total + u[i] * v[i], 0);
export const lpSum = (x, p) => [...x].reduce((total, entry) => total + Math.abs(entry) ** p, 0);

/** Multiples of 2⁻¹², so that adding an integer up to 1e12 rounds nothing. */
const onGrid = (value) => Math.round(value * 4096) / 4096;

export const drawScales = (random, count) => range(count).map(() => 10 ** (18 * random.uniform() - 9));

/** Up to 1e12, on about half of the columns. */
export const drawOffsets = (random, count) =>
  range(count).map(() =>
    random.uniform() < 0.5 ? 0 : random.sign() * Math.round(10 ** (12 * random.uniform())),
  );

/** Columns with a common correlation of up to 0.9999, of which some may be mostly zeros, and a noisy target on a few. */
export function drawTable(
  random,
  { rows = between(random, 8, 40), columns = between(random, 2, 30), thin = true } = {},
) {
  const correlation = pick(random, [0, 0.5, 0.9, 0.99, 0.9999]);
  const thinShare = +thin * pick(random, [0, 0, 0.5, 0.95]);
  const isThin = range(columns).map(() => random.uniform() < thinShare);
  const A = range(rows).map(() => {
    const common = Math.sqrt(correlation) * random.normal();
    return isThin.map((mostlyZero) => {
      const value = common + Math.sqrt(1 - correlation) * random.normal();
      // A lone entry of a few units in the last place would be lost beside an offset.
      return onGrid(mostlyZero ? +(random.uniform() < 0.08) * (value + Math.sign(value) / 4) : value) + 0;
    });
  });
  const x = range(columns).fill(0);
  for (const j of random.sample(columns, Math.min(columns, 3))) x[j] = 0.5 + 2 * random.uniform();
  const noise = random.normals(rows, 0.2);
  const b = A.map((row, i) => onGrid(dot(row, x) + noise[i]));
  return { A, b, x, rows, columns, noise: Math.hypot(...noise) + 0.01 };
}

export const shifted = (A, offsets) => A.map((row) => row.map((entry, j) => entry + offsets[j]));
export const rescaled = (A, scales) => A.map((row) => row.map((entry, j) => entry * scales[j]));
export const withOnes = (A) => A.map((row) => [...row, 1]);
export const inOrder = (list, order) => Array.from(order, (k) => list[k]);

const toDense = (A) => DenseMatrix.from(A.length, A[0].length, (i, j) => A[i][j]);
export const asSparse = (A) => SparseMatrix.fromDense(toDense(A));

export function asOperator(A) {
  const matrix = toDense(A);
  return {
    rows: matrix.rows,
    columns: matrix.columns,
    apply: (x, out) => matrix.apply(x, out),
    applyTransposed: (y, out) => matrix.applyTransposed(y, out),
  };
}
