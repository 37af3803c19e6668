import { describe, expect, it } from "vitest";
import { classify, InfeasibleError, InputError, Random } from "../../lib/src/index.js";
// Random problems, with the least loss and the ℓ1 optima that SciPy's linprog (HiGHS) finds.
import optima from "./hinge-optima.json";

const numbers = (text) => text.split(" ").map(Number);
const problems = optima.map((problem) => ({ ...problem, X: problem.X.map(numbers), y: numbers(problem.y) }));

function hinge(X, y, { weights, bias }) {
  const losses = X.map((row, i) =>
    Math.max(0, 1 - y[i] * row.reduce((sum, v, j) => sum + v * weights[j], bias)),
  );
  return losses.reduce((sum, loss) => sum + loss) / y.length;
}

describe.each(problems)("problem %#", ({ X, y, penalizeBias, least, optima }) => {
  it.each(optima)("matches HiGHS at ε = %f, and improves on it at p = ½", (epsilon, optimum) => {
    const convex = classify(X, y, { p: 1, epsilon, penalizeBias });
    expect(convex.objective).toBeCloseTo(optimum, 6);
    const half = classify(X, y, { epsilon, penalizeBias });
    const counted = [...convex.weights, penalizeBias ? convex.bias : 0];
    expect(half.objective).toBeLessThanOrEqual(counted.reduce((sum, w) => sum + Math.abs(w) ** 0.5, 1e-12));
    expect([convex.status, half.status]).toEqual(["converged", "converged"]);
    for (const model of [convex, half, classify(X, y, { epsilon, penalizeBias, method: "admm" })]) {
      expect(hinge(X, y, model)).toBeLessThanOrEqual(epsilon * (1 + 1e-6) || 1e-9);
      expect(model.loss).toBeCloseTo(hinge(X, y, model), 10);
      expect(model.support.every((j) => Math.abs(model.weights[j]) > 1e-9)).toBe(true);
    }
  });

  it.each(least > 0.001 ? ["auto", "admm"] : [])("gives the least loss when %s cannot reach ε", (method) => {
    const call = () => classify(X, y, { epsilon: least / 2, method });
    expect(call).toThrow(InfeasibleError);
    expect(call).toThrow(expect.objectContaining({ smallest: expect.closeTo(least, 6) }));
    expect(classify(X, y, { epsilon: least }).status).toBe("converged");
  });

  it.each(penalizeBias ? [] : [1e-8, 1e9])("is unchanged by the scale %f and an offset", (factor) => {
    const [epsilon, optimum] = optima[1];
    const scaled = X.map((row) => row.map((v) => (v + 1e4) * factor));
    expect(classify(scaled, y, { p: 1, epsilon }).objective * factor).toBeCloseTo(optimum, 6);
    expect(hinge(scaled, y, classify(scaled, y, { epsilon }))).toBeLessThanOrEqual(epsilon * (1 + 1e-6));
  });

  it("is unchanged by repeated rows and by repeated, zero and constant columns", () => {
    const [epsilon, optimum] = optima[1];
    const padded = [...X, ...X].map((row) => [...row, ...row, 0, 1]);
    expect(classify(padded, [...y, ...y], { p: 1, epsilon, penalizeBias }).objective).toBeCloseTo(optimum, 6);
  });
});

it("finds the three features that decide, among 200", () => {
  const random = new Random(1);
  const X = Array.from({ length: 300 }, () => random.normals(200));
  const y = X.map((row) => (row[5] - row[70] + row[150] > 0.5 ? "yes" : "no"));
  const model = classify(X, y, { epsilon: 0.15 });
  expect(model.support).toEqual([5, 70, 150]);
  expect(model.predict(X).filter((label, i) => label === y[i]).length).toBeGreaterThan(285);
});

it.each([
  [0, 1],
  [7, 3],
  [true, false],
  ["spam", "ham"],
])("predicts the labels %s and %s", (first, second) => {
  expect(classify([[-1], [2]], [first, second]).predict([[-3], [5]])).toEqual([first, second]);
});

it("needs no feature when the bias, or nothing, is enough", () => {
  const X = [[1], [2], [3], [4]];
  expect(classify(X, [0, 1, 1, 1], { epsilon: 0.5 })).toMatchObject({
    support: [],
    status: "converged",
    loss: 0.5,
  });
  expect(classify(X, [0, 1, 1, 1], { epsilon: 1, penalizeBias: true })).toMatchObject({
    objective: 0,
    status: "converged",
  });
});

it("says when it was cut short", () => {
  const { X, y, optima } = problems[0];
  const epsilon = optima[1][0];
  expect(classify(X, y, { epsilon, maxIterations: 1 }).status).toBe("max-iterations");
  expect(classify(X, y, { epsilon, timeLimit: 0 }).status).toBe("time-limit");
  expect(classify(X, y, { epsilon, onIteration: ({ iteration }) => iteration < 12 }).status).toBe("stopped");
});

it.each([
  [() => classify([[1], [2]], [1, 1]), /y: has one class only/],
  [() => classify([[1], [2], [3]], [1, 2, 3]), /y: has 3 classes/],
  [() => classify([[1], [2]], [1, Number.NaN]), /y: entry 1 is NaN/],
  [() => classify([[1], [Number.NaN]], [0, 1]), /X: the entry at row 1, column 0 is NaN/],
  [() => classify([[1], [2]], [0, 1, 1]), /y: has length 3, but X has 2 rows/],
  [() => classify([[1], [2]], [0, 1], { p: 2 }), /^p:/],
  [() => classify([[1], [2]], [0, 1]).predict([[1, 2]]), /X: has 2 columns/],
])("names the cause of bad input %#", (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
