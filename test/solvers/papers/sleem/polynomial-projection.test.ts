import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError, LimitError, NumericalError } from "../../../../lib/src/core/errors.js";
import { Random } from "../../../../lib/src/core/random.js";
import { projectionTimingTrial } from "../../../../lib/src/experiments/sleem/projection-timing.js";
import { projectEpigraph } from "../../../../lib/src/prox/epigraph.js";
import { projectByPolynomialRoots } from "../../../../lib/src/solvers/papers/sleem/polynomial-projection.js";
import { polynomialRoots } from "../../../../lib/src/solvers/papers/sleem/polynomial-roots.js";

function withRoots(roots: number[]): number[] {
  const coefficients = [1, ...roots.map(() => 0)];
  for (const root of roots) {
    for (let k = roots.length; k > 0; k--) coefficients[k] -= root * coefficients[k - 1];
  }
  return coefficients;
}

describe("polynomialRoots", () => {
  it("finds real roots, and marks them as real", () => {
    const property = fc.property(
      fc.uniqueArray(fc.integer({ min: -9, max: 9 }), { maxLength: 7 }),
      (roots) => {
        const { real, imaginary } = polynomialRoots([0, ...withRoots(roots)]);
        expect([...imaginary]).toEqual(roots.map(() => 0));
        expect([...real.sort()]).toEqual(roots.sort((a, b) => a - b).map((root) => expect.closeTo(root, 8)));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("tells 1 ± i from the real root 1", () => {
    const { real, imaginary } = polynomialRoots([1, -3, 4, -2]);
    expect([...real]).toEqual([1, 1, 1].map((value) => expect.closeTo(value, 13)));
    expect([...imaginary.sort()]).toEqual([expect.closeTo(-1, 13), 0, expect.closeTo(1, 13)]);
  });

  it("finds roots of very different sizes, and multiple roots", () => {
    const roots = [1e-120, 3, 1e120];
    const spread = polynomialRoots(withRoots(roots)).real.sort();
    for (const [k, root] of roots.entries()) expect(spread[k] / root).toBeCloseTo(1, 14);
    const triple = polynomialRoots(withRoots([2, 2, 2, -1]));
    expect([...triple.real.sort()]).toEqual([-1, 2, 2, 2].map((root) => expect.closeTo(root, 3)));
    expect([...triple.imaginary]).toEqual([0, 0, 0, 0]);
  });

  it("refuses the zero polynomial, NaN, and roots that no double holds", () => {
    for (const bad of [[], [0, 0], [1, Number.NaN]]) expect(() => polynomialRoots(bad)).toThrow(InputError);
    expect(() => polynomialRoots([1e-300, 1e300])).toThrow(NumericalError);
  });
});

describe("projectByPolynomialRoots", () => {
  it.each([
    [1, 2],
    [1, 3],
    [1, 4],
    [1, 5],
    [2, 3],
    [2, 4],
    [3, 7],
    [9, 10],
    [1, 20],
  ])("agrees with the direct projection for p = %i/%i", (s, q) => {
    const random = new Random(q);
    for (const scale of [1e-6, 0.3, 2, 1e6]) {
      const [x, t] = [random.normals(200, scale), random.normals(200, scale)];
      x[0] = 0;
      t[1] = 0;
      const published = projectByPolynomialRoots(x, t, { s, q });
      const direct = projectEpigraph(x, t, { p: s / q });
      const gaps = x.map((_, i) => Math.hypot(published.x[i] - direct.x[i], published.t[i] - direct.t[i]));
      expect(Math.max(...gaps)).toBeLessThan(1e-12 * scale);
    }
  });

  it("prefers 0 to a positive root that is only a local minimum, on either side", () => {
    const { x, t } = projectByPolynomialRoots([2, -2, 2, -2], [-1.1, -1.1, -0.9, -0.9], { s: 1, q: 2 });
    expect([x[0], x[1], t[0], t[1]]).toEqual([0, 0, 0, 0]);
    expect(x[2]).toBeGreaterThan(1);
    expect(x[3]).toBe(-x[2]);
  });

  it("is timed on points outside the epigraph", () => {
    const timing = projectionTimingTrial({ s: 1, q: 3, length: 100, repeats: 3 }, 1);
    expect(timing.largestDifference).toBeLessThan(1e-12);
    expect(timing.outsideShare).toBeGreaterThan(0.6);
  });

  it("refuses bad input", () => {
    expect(() => projectByPolynomialRoots([1], [0], { s: 2, q: 2 })).toThrow(/^s: must be below q/);
    expect(() => projectByPolynomialRoots([1], [0], { s: 0, q: 2 })).toThrow(/^s:/);
    expect(() => projectByPolynomialRoots([1], [0], { s: 1, q: 2.5 })).toThrow(/^q:/);
    expect(() => projectByPolynomialRoots([1], [0], { s: 1, q: 1e9 })).toThrow(LimitError);
    expect(() => projectByPolynomialRoots([1], [], { s: 1, q: 2 })).toThrow(/^t: has length 0/);
  });
});
