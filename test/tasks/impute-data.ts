import { Matrix } from "ml-matrix";
import { Random } from "../../lib/src/index.js";

const gaussian = (rows, columns, random) => Array.from({ length: rows }, () => [...random.normals(columns)]);
const dot = (u, v) => u.reduce((sum, value, k) => sum + value * v[k], 0);

/** Rows drawn from the Gaussian of mean 0 and covariance V·Vᵀ + noise²·I. */
export function factorTable(rows, columns, rank, noise, seed) {
  const random = new Random(seed);
  const [U, V] = [gaussian(rows, rank, random), gaussian(columns, rank, random)];
  return {
    X: U.map((u) => V.map((v) => dot(u, v) + noise * random.normal())),
    covariance: new Matrix(V.map((v, j) => V.map((w, k) => dot(v, w) + (j === k ? noise ** 2 : 0)))),
  };
}

export function withGaps(X, share, seed) {
  const random = new Random(1000 + seed);
  return X.map((row) => row.map((value) => (random.uniform() < share ? Number.NaN : value)));
}

/** The root mean squared error in the gaps of M. */
export function gapError(predict, M, X, units = []) {
  const errors = M.flatMap((row, i) =>
    row.flatMap((value, j) => (Number.isNaN(value) ? [(predict(i, j) - X[i][j]) / (units[j] ?? 1)] : [])),
  );
  return Math.sqrt(dot(errors, errors) / errors.length);
}

/** One to five stars. Early raters and films have most of the ratings, and the last of each has none. */
export function starRatings(seed, rows = 400, columns = 150) {
  const random = new Random(seed);
  const [U, V] = [gaussian(rows, 2, random), gaussian(columns, 2, random)];
  const [kindness, quality] = [rows, columns].map((count) => [0.9, -0.9, ...random.normals(count - 2, 0.4)]);
  const known = { rows, columns, rowIndices: [], columnIndices: [], values: [] };
  const test = [];
  for (let i = 0; i < rows - 1; i++) {
    for (let j = 0; j < columns - 1; j++) {
      if (random.uniform() > 15 / Math.sqrt((i + 1) * (j + 1))) continue;
      const liking = 3.2 + kindness[i] + quality[j] + 0.5 * dot(U[i], V[j]) + 0.5 * random.normal();
      const stars = Math.min(5, Math.max(1, Math.round(liking)));
      if (random.uniform() < 0.2) test.push([i, j, stars]);
      else
        for (const [key, value] of Object.entries({ rowIndices: i, columnIndices: j, values: stars }))
          known[key].push(value);
    }
  }
  return { known, test };
}
