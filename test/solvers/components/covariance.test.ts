import { expect, it } from "vitest";
import { DenseMatrix, Random } from "../../../lib/src/index.js";
import { dot, multiply, times } from "../../../lib/src/linalg/index.js";
import { maxAbs, sum } from "../../../lib/src/linalg/vector.js";
import { Covariance } from "../../../lib/src/solvers/components/covariance.js";

const [rows, columns] = [61, 301];
const CHANGES = {
  "plain columns": (entry) => entry,
  "wild units and offsets": (entry, j) => (entry + 1e3) * 10 ** ((j % 13) - 6),
  "constant columns": (entry, j) => (j % 3 === 2 ? 7 : entry),
  "one factor that dwarfs the rest": (entry, _, i) => entry + 1e4 * Math.sin(i),
};

it.each(Object.keys(CHANGES))("multiplies roughly by the covariance of %s, given some scores", (name) => {
  const random = new Random(1);
  const factors = multiply(
    new DenseMatrix(rows, 3, random.normals(3 * rows)),
    new DenseMatrix(3, columns, random.normals(3 * columns)),
  );
  const X = DenseMatrix.from(rows, columns, (i, j) =>
    CHANGES[name](factors.get(i, j) + random.normal(), j, i),
  );
  const covariance = new Covariance(X, false);
  let left = Array.from({ length: columns }, (_, j) => X.column(j)).map((column) =>
    column.map((entry) => entry - sum(column) / rows),
  );
  for (let deflations = 0; deflations < 3; deflations++) {
    const [x, found] = [new Float64Array(columns), new Float64Array(columns)];
    for (const j of random.sample(columns, 20)) x[j] = random.normal();
    const residuals = DenseMatrix.from(rows, columns, (i, j) => left[j][i]);
    const score = times(residuals, x);
    const expected = x.map((_, j) => dot(left[j], score) / (rows - 1));
    expect(covariance.roughly(x, found) / dot(x, expected)).toBeCloseTo(1, 5);
    expect(maxAbs(found.map((entry, j) => entry - expected[j]))).toBeLessThan(2e-3 * maxAbs(expected));
    covariance.deflate(x);
    left = left.map((column) => {
      const share = dot(column, score) / dot(score, score);
      return column.map((entry, i) => entry - share * score[i]);
    });
  }
});
