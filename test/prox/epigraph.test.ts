import fc from "fast-check";
import { type BigNumber, fraction } from "mathjs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../lib/src/core/errors.js";
import { Random } from "../../lib/src/core/random.js";
import { projectEpigraph, projectEpigraphInto } from "../../lib/src/prox/epigraph.js";
import { big, bracketsMinimum, bruteMinimum, EXPONENTS } from "./reference.js";

function project(a: number, b: number, p: number): [number, number] {
  const { x, t } = projectEpigraph([a], [b], { p });
  return [x[0], t[0]];
}

function expectNearest(a: number, b: number, p: number): void {
  const [x, t] = project(a, b, p);
  const least = bruteMinimum((y) => Math.hypot(y - a, Math.max(y ** p - b, 0)), a);
  expect(t).toBeGreaterThanOrEqual(x ** p);
  expect(Math.hypot(x - a, t - b), `(${a}, ${b})`).toBeLessThanOrEqual(
    least + 1e-13 * Math.max(a, Math.abs(b)),
  );
}

describe("projectEpigraph", () => {
  it("keeps inside points, and sends those beneath the cusp to it", () => {
    const { x, t } = projectEpigraph([-4, 1, 0, -0.3, 0.5], [2, 5, -1, -2, 0]);
    expect([...x]).toEqual([-4, 1, 0, 0, 0]);
    expect([...t]).toEqual([2, 5, 0, 0, 0]);
    expect(project(-3, 1, 1)).toEqual([-2, 2]);
  });

  it.each([
    [1, 2],
    [1, 3],
    [2, 3],
    [3, 7],
  ])("returns along a normal to an exact fraction, p = %i/%i", (s, q) => {
    const [x, t] = [fraction(3, 2).pow(q), fraction(3, 2).pow(s)];
    const drop = fraction(7, 4);
    const a = x.add(drop.mul(t).div(x).mul(s).div(q));
    const found = project(a.valueOf(), t.sub(drop).valueOf(), s / q);
    expect(found[0] / x.valueOf()).toBeCloseTo(1, 14);
    expect(found[1] / t.valueOf()).toBeCloseTo(1, 14);
  });

  it.each(EXPONENTS)("is not beaten by brute force, p = %d", (p) => {
    const random = new Random(1);
    for (let k = 0; k < 150; k++) {
      expectNearest(random.uniform(0, 3), random.uniform(-2, 1.5), p);
      expectNearest(random.uniform(0, 1), random.uniform(0, 1), p);
      const a = 10 ** random.uniform(-150, 150);
      expectNearest(a, random.sign() * 10 ** random.uniform(-150, 150), p);
      expectNearest(a, random.uniform(-1, 1) * a ** p, p);
      expectNearest(a, -(10 ** random.uniform(-1, 1)) * a ** (2 - p), p);
    }
  });

  it.each([
    [0.5, 0.5, 1e-150],
    [0.5, 1e-20, 1e-12],
    [0.5, 2, -0.99],
    [0.5, 1e150, -1e224],
    [0.5, 1e99, -1e148],
    [0.01, 0.3, 0.5],
    [0.01, 2, 0.1],
    [0.01, 1e-150, 0.02],
    [0.01, 1e150, -1e150],
    [1e-9, 3, -1],
    [0.6, 1e-50, 0],
    [0.75, 1e-100, 1e-150],
    [0.999, 1e-150, -1e-151],
    [0.999, 1e150, -1e149],
    [0.999, 1e308, 0],
  ])("has 12 correct digits for p = %d at (%d, %d)", (p, a, b) => {
    const derivative = (x: BigNumber) => {
      const u = x.pow(big(p));
      return u.minus(big(b)).mul(u).div(x).mul(big(p)).plus(x).minus(big(a));
    };
    expect(bracketsMinimum(derivative, project(a, b, p)[0], 1e-12)).toBe(true);
  });

  it.each([
    [0.5, -1],
    [0.8, -1],
    [0.2, -0.5],
    [0.2, 0.1],
    [0.01, 0.5],
  ])("jumps between equally near points for p = %d, t = %d", (p, b) => {
    let [low, high] = [0.01, 5];
    for (let k = 0; k < 60; k++) {
      const middle = (low + high) / 2;
      if (project(middle, b, p)[0] < 0.05) low = middle;
      else high = middle;
    }
    const [before, after] = [project(low, b, p), project(high, b, p)];
    expect(after[0] - before[0]).toBeGreaterThan(0.05);
    expect(Math.hypot(before[0] - low, before[1] - b)).toBeCloseTo(
      Math.hypot(after[0] - high, after[1] - b),
      13,
    );
  });

  it("is feasible, symmetric, idempotent and moves up and inwards, for all doubles", () => {
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    const exponent = fc.oneof(fc.constantFrom(...EXPONENTS), fc.double({ min: 1e-300, max: 1, noNaN: true }));
    const property = fc.property(finite.map(Math.abs), finite, exponent, (a, b, p) => {
      const { x, t } = projectEpigraph([a, -a], [b, b], { p });
      const again = project(x[0], t[0], p);
      const feasible = Number.isFinite(t[0]) && t[0] >= x[0] ** p;
      const symmetric = x[1] === -x[0] && t[1] === t[0];
      return (
        feasible && symmetric && x[0] >= 0 && x[0] <= a && t[0] >= b && again[0] === x[0] && again[1] === t[0]
      );
    });
    fc.assert(property, { seed: 1, numRuns: 20000 });
  });

  it.each([0.3, 0.5, 1])("works in place, and otherwise leaves its input alone, p = %d", (p) => {
    const random = new Random(2);
    const points = { x: random.normals(50), t: random.normals(50) };
    const original = structuredClone(points);
    const expected = projectEpigraph(points.x, points.t, { p });
    expect(points).toEqual(original);
    projectEpigraphInto(points.x, points.t, p, points.x, points.t);
    expect(points).toEqual(expected);
  });

  it.each([
    [[1], [1, 2], {}, /^t: has length 2, but x has length 1/],
    [[Number.NaN], [1], {}, /^x:/],
    [[1], [Number.POSITIVE_INFINITY], {}, /^t:/],
    [[1], [1], { p: 0 }, /^p:/],
    [[1], [1], { p: 2 }, /^p:/],
    [[1], [1], { lambda: 1 }, /^lambda:/],
  ])("refuses %j, %j with %j", (x, t, options, message) => {
    expect(() => projectEpigraph(x, t, options as never)).toThrow(InputError);
    expect(() => projectEpigraph(x, t, options as never)).toThrow(message);
  });
});
