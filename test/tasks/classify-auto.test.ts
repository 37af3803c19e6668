import { expect, it } from "vitest";
import { classify } from "../../lib/src/index.js";
import { clouds } from "./fit-tables.js";

const split = (rows) => [rows.map(({ kind: _, ...row }) => Object.values(row)), rows.map(({ kind }) => kind)];

it.each([1, 0.5])(
  "standardize at p = %d solves the problem of the scaled columns, in the data's own units",
  (p) => {
    const [X, y] = split(clouds(80, 2, 0.8));
    const deviations = X[0].map((_, j) => {
      const mean = X.reduce((total, row) => total + row[j], 0) / X.length;
      return Math.hypot(...X.map((row) => row[j] - mean)) / Math.sqrt(X.length);
    });
    const scaled = classify(
      X.map((row) => row.map((entry, j) => entry / deviations[j])),
      y,
      { p, epsilon: 0.4 },
    );
    const result = classify(X, y, { p, epsilon: 0.4, standardize: true });
    expect(result).toMatchObject({
      status: "converged",
      objective: expect.closeTo(scaled.objective, 7),
      loss: expect.closeTo(0.4, 6),
    });
    expect([...result.weights].map((weight, j) => weight * deviations[j])).toEqual(
      [...scaled.weights].map((weight) => expect.closeTo(weight, 6)),
    );
  },
);

it("epsilon auto meets a bound of its own choice on overlapping classes, and nears the best accuracy that there is", () => {
  const [X, y] = split(clouds(300, 2, 1));
  const result = classify(X, y, { epsilon: "auto", standardize: true });
  expect(result).toMatchObject({ status: "converged", support: [1, 3] });
  expect(result.loss).toBeLessThanOrEqual(result.epsilon * (1 + 1e-6));
  // The centres are one deviation from the best boundary, which is right for Φ(1) = 84.1%.
  const [fresh, truth] = split(clouds(5000, 2, 1, 2));
  expect(result.predict(fresh).filter((guess, i) => guess === truth[i]).length / 5000).toBeGreaterThan(0.82);
  expect(() => classify([[1], [2], [3]], [0, 0, 1], { epsilon: "auto" })).toThrow(
    /two or more of each class/,
  );
});
