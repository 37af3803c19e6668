import { describe, expect, it } from "vitest";
import { Budget, drive } from "../../../lib/src/core/driver.js";
import { classify, DenseMatrix, InfeasibleError, Random } from "../../../lib/src/index.js";
import { dot, times, transposedTimes } from "../../../lib/src/linalg/index.js";
import { columnGram } from "../../../lib/src/linalg/products.js";
import { maxAbs, sum } from "../../../lib/src/linalg/vector.js";
import { Terms } from "../../../lib/src/penalties/terms.js";
import { marginMatrix, meanHinge } from "../../../lib/src/sets/margins.js";
import { ExactSearch } from "../../../lib/src/solvers/hinge-bound/exact-search.js";
import { WeightedHinge } from "../../../lib/src/solvers/hinge-bound/lambda-bracket.js";
import { QuadraticBound } from "../../../lib/src/solvers/hinge-bound/quadratic-bound.js";
import { searchSmoothly } from "../../../lib/src/solvers/hinge-bound/smoothed-search.js";

const [rows, columns] = [3001, 24];
/** Each makes entry j of a row, from the entries before it. */
const KINDS = {
  correlated: (random, row, j) => 0.7 * (row[j - 1] ?? 0) + random.normal(),
  "tied and sparse": (random) => Number(random.uniform() < 0.25),
  "repeated and constant": (random, row, j) => (j >= 20 ? 3 : j >= 10 ? row[j - 10] : random.normal()),
  "partly rare": (random, _, j) => (j < 12 || random.uniform() < 0.003 ? random.normal() : 0),
};

function problem(kind, seed) {
  const random = new Random(seed);
  const X = new DenseMatrix(rows, columns);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) X.set(i, j, KINDS[kind](random, X.row(i), j));
  const scores = times(X, random.normals(columns).fill(0, 10));
  const middle = sum(scores) / rows;
  const y = scores.map((score) => Math.sign(score - middle + 0.4 * random.normal()));
  return { X, y, A: marginMatrix(X, y, true), random };
}

function solved(A, epsilon, weights) {
  const [solver, budget] = [new WeightedHinge(A, epsilon), new Budget()];
  drive(solver.minimize(weights, budget), 1e-10, budget);
  return solver;
}

describe.each(Object.keys(KINDS))("on many %s examples", (kind) => {
  it("closes the duality gap over all of them, after small and large changes of the weights", () => {
    const { A, random } = problem(kind, 1);
    let weights = new Float64Array(columns + 1).fill(1);
    const [solver, budget] = [new WeightedHinge(A, 0.5), new Budget()];
    for (const change of [0, 1e-6, 1e-3, 5e-3, 0.1, 1.5, 1e-3]) {
      weights = weights.map((weight) => weight * Math.exp(change * random.normal()));
      drive(solver.minimize(weights, budget), 1e-10, budget);
      const { duals, x } = solver;
      const lambda = maxAbs(transposedTimes(A, duals).map((pull, j) => pull / weights[j]));
      const lowerBound = (sum(duals) - 0.5 * rows * maxAbs(duals)) / lambda;
      expect(meanHinge(A, x)).toBeLessThan(0.5 + 1e-8);
      expect(dot(weights, x.map(Math.abs)) / lowerBound).toBeCloseTo(1, 5);
    }
  });

  it("chooses features on the smoothed loss about as well as exact solves do", () => {
    const terms = Terms.lp(0.5, columns + 1, columns);
    const ratios = [1, 2, 3].map((seed) => {
      const { X, y, A } = problem(kind, seed);
      const solver = solved(A, 0.5, terms.costs);
      const exact = new ExactSearch(solver, terms, new Budget());
      expect(meanHinge(A, searchSmoothly(solver, terms, new Budget()).x)).toBeCloseTo(0.5, 1);
      exact.anneal();
      const model = classify(X, y, { epsilon: 0.5 });
      expect(model.status).toBe("converged");
      expect(meanHinge(A, Float64Array.of(...model.weights, model.bias))).toBeLessThan(0.5 + 1e-6);
      return model.objective / exact.total;
    });
    expect(sum(ratios) / ratios.length).toBeLessThan(1.005);
  });

  it("reaches the least loss, and refuses less", () => {
    const { X, y } = problem(kind, 4);
    let refusal: InfeasibleError;
    try {
      classify(X, y);
    } catch (error) {
      refusal = error;
    }
    expect(refusal).toBeInstanceOf(InfeasibleError);
    expect(classify(X, y, { epsilon: refusal.smallest }).status).toBe("converged");
  });
});

it("keeps a feasible point wherever the search is cut short", () => {
  const { X, y } = problem("correlated", 5);
  const [first, all] = [1, 0.5].map((p) => classify(X, y, { p, epsilon: 0.5 }).iterations);
  for (let maxIterations = first + 1; maxIterations < all; maxIterations += 2) {
    const { status, loss } = classify(X, y, { epsilon: 0.5, maxIterations });
    expect(status).toBe("max-iterations");
    expect(loss).toBeLessThan(0.5 + 1e-6);
  }
});

it("meets the optimality conditions under a quadratic bound, as the costs and the Hessian change", () => {
  const [size, random] = [15, new Random(6)];
  const H = columnGram(new DenseMatrix(40, size, random.normals(40 * size)));
  const [origin, slope] = [new Float64Array(size), random.normals(size, 10)];
  const model = new QuadraticBound(H, () => {});
  for (let round = 0; round < 6; round++) {
    model.addCurvature(2, random.normals(size));
    model.moveTo({ w: origin, excess: 5, gradient: slope });
    for (const costs of [0, 1].map(() => random.normals(size).map(Math.exp))) {
      expect(model.minimize(costs)).toBe(true);
      const { w, lambda } = model;
      const bent = times(H, w);
      expect(5 + dot(slope, w) + dot(w, bent) / 2).toBeCloseTo(0, 8);
      for (const [j, cost] of costs.entries()) {
        const pull = -(slope[j] + bent[j]) / (lambda * cost);
        if (w[j] === 0) expect(Math.abs(pull)).toBeLessThan(1.002);
        else expect(pull).toBeCloseTo(Math.sign(w[j]), 8);
      }
    }
  }
  model.moveTo({ w: origin, excess: 1e6, gradient: slope });
  expect(model.minimize(origin.map(() => 1))).toBe(false);
});
