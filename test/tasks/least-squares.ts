/** Least squares and its best subsets by other means than the library's: ml-matrix, and trying them all. */
import { Matrix, solve } from "ml-matrix";

export function* combinations(items, size, from = 0) {
  if (size === 0) yield [];
  else
    for (let k = from; k + size <= items.length; k++)
      for (const rest of combinations(items, size - 1, k + 1)) yield [items[k], ...rest];
}

/** With an intercept, which is the last coefficient. */
export function leastSquares(rows, y, columns, weights = rows.map(() => 1)) {
  const A = new Matrix(
    rows.map((row, i) => [...columns.map((j) => row[j]), 1].map((entry) => entry * Math.sqrt(weights[i]))),
  );
  const b = Matrix.columnVector(Array.from(y, (entry, i) => entry * Math.sqrt(weights[i])));
  const x = solve(A, b, true);
  return { x: x.to1DArray(), residual: A.mmul(x).sub(b).norm() };
}

export function leastResidual(rows, y, size, always = []) {
  const open = [...rows[0].keys()].filter((j) => !always.includes(j));
  return Math.min(
    ...Array.from(
      combinations(open, size),
      (columns) => leastSquares(rows, y, [...always, ...columns]).residual,
    ),
  );
}

/** Smooth curves, like spectra: neighbouring columns are nearly the same, and greedy choices go wrong. */
export function spectra(random, rows, columns) {
  const X = Array.from({ length: rows }, () => {
    const peaks = random.normals(6);
    return Array.from({ length: columns }, (_, j) =>
      peaks.reduce(
        (total, height, k) => total + height * Math.exp(-((((6 * j) / columns - k) / 1.2) ** 2)),
        0.01 * random.normal(),
      ),
    );
  });
  const [a, b] = [0.3, 0.42].map((place) => Math.round(place * columns));
  return { X, y: X.map((row) => 5 + 3 * (row[a] - row[b]) + 0.05 * random.normal()), causes: [a, b] };
}
