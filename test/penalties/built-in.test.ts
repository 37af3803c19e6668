import { describe, expect, test } from "vitest";
import { InputError, losses, minimizeLoss, penalties, recover, recoverPath } from "../../lib/src/index.js";
import { checkedPenalty } from "../../lib/src/penalties/check.js";
import references from "./references.json";

const numbers = (text) => text.split(" ").map(Number);
const problems = references.map((each) => ({ ...each, A: each.A.map(numbers), b: numbers(each.b) }));
const make = (name, rows) => penalties[name](undefined, rows);

test("one reference problem has a single minimum, and one has many", () => {
  expect(problems.map(({ convex }) => convex)).toEqual([true, false]);
});

describe.each(problems)("against skglm, convex: $convex", ({ A, b, convex, fits }) => {
  test.each(fits)("$name at λ = $lambda", ({ name, lambda, x, objective }) => {
    const penalty = make(name, A.length);
    const { value, gradient, dimension } = losses.leastSquares(A, b);
    const [theirs, opaque] = [numbers(x), { value: (at) => value(at), gradient, dimension }];
    const total = theirs.reduce((sum, entry) => sum + penalty.value(Math.abs(entry), lambda), 0);
    expect((value(Float64Array.from(theirs)) + total) / objective).toBeCloseTo(1, 8);
    for (const result of [recover(A, b, { penalty, lambda }), minimizeLoss(opaque, { penalty, lambda })]) {
      expect(result.status).toBe("converged");
      expect(result.objective).toBeLessThan(objective * (1 + 1e-8));
      if (convex) for (const [j, entry] of theirs.entries()) expect(result.x[j]).toBeCloseTo(entry, 5);
    }
  });
});

test.each(["mcp", "scad"])("a path of %s passes through skglm's solutions", (name) => {
  const { A, b, fits } = problems[0];
  const wanted = fits.filter((fit) => fit.name === name);
  const path = recoverPath(A, b, { penalty: make(name, A.length), lambdas: wanted.map((fit) => fit.lambda) });
  for (const [k, fit] of wanted.entries()) expect(path[k].objective / fit.objective).toBeCloseTo(1, 7);
});

const withoutProx = ({ value, slope }) => ({ value, slope });

describe.each([
  ["MCP", penalties.mcp(3)],
  ["MCP without its prox", withoutProx(penalties.mcp(1.5, 4))],
  ["SCAD", penalties.scad()],
  ["ℓ0.1 without its prox", withoutProx(penalties.lp(0.1))],
  ["ℓ1 without its prox", withoutProx(penalties.lp(1))],
])("%s", (_, given) => {
  const penalty = checkedPenalty({ penalty: given });

  test.each([0.05, 1, 2.7, 40])("has the prox of a search on a grid, at a step of %f", (step) => {
    for (let t = 0.013; t < 30; t *= 1.3) {
      const objective = (u) => (u - t) ** 2 / 2 + step * given.value(u, 0.8);
      const least = Math.min(...Array.from({ length: 2001 }, (_, k) => objective((k * t) / 2000)));
      expect(objective(penalty.prox(t, 0.8, step))).toBeLessThanOrEqual(least * (1 + 1e-12));
    }
    const threshold = penalty.threshold(0.8, step);
    expect(penalty.prox(0.9999 * threshold, 0.8, step)).toBe(0);
    expect(penalty.prox(1.0001 * threshold, 0.8, step)).toBeGreaterThan(0);
  });
});

test.each([
  [() => penalties.mcp(0), /^gamma/],
  [() => penalties.mcp(3, -1), /^curvature/],
  [() => penalties.scad(1), /^a: must be above 1/],
  [() => penalties.lp(2), /^p/],
])("a bad parameter is refused by name: %#", (create, message) => {
  expect(create).toThrow(InputError);
  expect(create).toThrow(message);
});
