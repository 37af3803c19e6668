import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, projectLpBall, proxLp, Random } from "../../lib/src/index.js";
import { projectByEnumeration } from "../../lib/src/solvers/papers/das-gupta/ball-enumeration.js";

const mass = (x, p) => x.reduce((sum, entry) => sum + Math.abs(entry) ** p, 0);
const cost = (x, v) => x.reduce((sum, entry, i) => sum + (entry - v[i]) ** 2, 0) / 2;

/** Dynamic programming over every way to hand out the bound in `steps` equal parts. It assumes no structure. */
function bruteForce(v, p, bound, steps = 300) {
  let least = new Array(steps + 1).fill(0);
  for (const entry of v) {
    const own = least.map((_, k) => Math.max(0, Math.abs(entry) - ((bound * k) / steps) ** (1 / p)) ** 2 / 2);
    const before = least;
    least = own.map((_, total) =>
      own.reduce(
        (best, value, k) => (k <= total ? Math.min(best, value + before[total - k]) : best),
        Infinity,
      ),
    );
  }
  return least[steps];
}

const SPREADS = { spread: 1, "nearly equal": 1e-3, "all but tied": 1e-13, tied: 0 };
const draw = (random, length, spread) =>
  Array.from(
    { length },
    () => random.sign() * (spread === 1 ? Math.abs(random.normal()) : 1 + spread * random.uniform()),
  );

describe.each(Object.entries(SPREADS))("%s entries", (_, spread) => {
  test("reach the optimum of brute force and of Algorithm 1", () => {
    const property = fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 6 }),
      fc.integer({ min: 5, max: 95 }),
      (seed, length, percent) => {
        const [random, p] = [new Random(seed), percent / 100];
        const v = draw(random, length, spread);
        const bound = random.uniform(0.05, 1) * mass(v, p);
        const x = projectLpBall(v, { p, bound });
        expect(mass(x, p)).toBeLessThanOrEqual(bound * (1 + 1e-15));
        expect(cost(x, v)).toBeLessThanOrEqual(bruteForce(v, p, bound, 120) * (1 + 1e-12));
        const twin = projectByEnumeration(v, { p, bound });
        expect(mass(twin, p)).toBeLessThanOrEqual(bound * (1 + 1e-9));
        expect(cost(x, v) / cost(twin, v)).toBeCloseTo(1, 9);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test.each([0.05, 0.5, 0.95])("match Algorithm 1 where runs are interpolated, p = %f", (p) => {
    const random = new Random(2);
    const v = draw(random, 50, spread);
    const bound = 0.77 * mass(v, p);
    expect(
      cost(projectLpBall(v, { p, bound }), v) / cost(projectByEnumeration(v, { p, bound }), v),
    ).toBeCloseTo(1, 10);
  });

  test.each([0.05, 0.3, 0.5, 0.95])("10,000 of them come within one entry of the dual bound, p = %f", (p) => {
    const v = Float64Array.from(draw(new Random(3), 10_000, spread));
    const bound = 0.6 * mass(v, p);
    const x = projectLpBall(v, { p, bound });
    expect(mass(x, p)).toBeLessThanOrEqual(bound);
    const thetas = x
      .map((entry, i) => (Math.abs(v[i] - entry) * Math.abs(entry) ** (1 - p)) / p)
      .filter((theta) => theta > 0)
      .sort();
    expect(thetas.at(-1) / thetas[0]).toBeCloseTo(1, 6);

    let [low, high, dual] = [0, 10, -Infinity];
    for (let halving = 0; halving < 25; halving++) {
      const lambda = (low + high) / 2;
      const prox = proxLp(v, { p, lambda });
      const excess = mass(prox, p) - bound;
      dual = Math.max(dual, cost(prox, v) + lambda * excess);
      [low, high] = excess > 0 ? [lambda, high] : [low, lambda];
    }
    const smallestKept = v
      .filter((_, i) => x[i] !== 0)
      .map(Math.abs)
      .sort()[0];
    expect(cost(x, v) - dual).toBeLessThan(smallestKept ** 2 / 2);
  });
});

test("the case that dual bisection misses", () => {
  for (const project of [projectLpBall, projectByEnumeration]) {
    const x = project([0.5, 0.45], { p: 0.5, bound: 1 });
    expect(Math.hypot(x[0] - 0.297157, x[1] - 0.206915)).toBeLessThan(1e-6);
  }
});

test.each([1, 1.01, 8 / 7, 1.5, 2, 3, 50])("p = %f meets the optimality condition of a convex ball", (p) => {
  for (const [length, share] of [
    [7, 0.5],
    [5000, 0.01],
    [5000, 0.9],
  ]) {
    const v = new Random(4).normals(length);
    const radius = share * mass(v, p) ** (1 / p);
    const x = projectLpBall(v, { p, bound: radius ** p });
    expect(mass(x, p)).toBeLessThanOrEqual(radius ** p);
    // Hölder's inequality is tight between x and v − x exactly at the projection.
    const step = v.map((entry, i) => entry - x[i]);
    const largest = Math.max(...step.map(Math.abs));
    const q = p / (p - 1);
    const dualNorm =
      p === 1
        ? largest
        : largest *
          mass(
            step.map((entry) => entry / largest),
            q,
          ) **
            (1 / q);
    expect(step.reduce((sum, entry, i) => sum + entry * x[i], 0) / (radius * dualNorm)).toBeCloseTo(1, 10);
  }
});

test.each([1e-150, 1e-8, 1e9, 1e150])("scaling by %d scales the answer", (scale) => {
  const v = new Random(5).normals(12);
  for (const p of [0.1, 0.5, 1, 1.5]) {
    const bound = 0.6 * mass(v, p);
    const x = projectLpBall(v, { p, bound });
    const scaled = projectLpBall(
      v.map((entry) => entry * scale),
      { p, bound: bound * scale ** p },
    );
    for (const [i, entry] of x.entries()) expect(scaled[i] / scale).toBeCloseTo(entry, 8);
  }
});

test("edge cases", () => {
  expect([...projectLpBall([0.1, -0.2, 0], { bound: 1 })]).toEqual([0.1, -0.2, 0]);
  expect([...projectLpBall([3, -4], { bound: 0 })]).toEqual([0, 0]);
  expect([...projectLpBall([], { bound: 1 })]).toEqual([]);
  expect([...projectLpBall([-1, 1], { bound: 1 })]).toEqual([-1, 0]);
  expect([...projectLpBall([1, -1e20], { bound: 2 })]).toEqual([0, -4]);
  for (const [v, options, message] of [
    [[1, Number.NaN], { bound: 1 }, /^v.*NaN/],
    [[1], { bound: -1 }, /^bound/],
    [[1], {}, /^bound/],
    [[1], { p: 0, bound: 1 }, /^p/],
  ]) {
    expect(() => projectLpBall(v, options)).toThrow(InputError);
    expect(() => projectLpBall(v, options)).toThrow(message);
  }
});
