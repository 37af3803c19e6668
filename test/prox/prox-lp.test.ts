import fc from "fast-check";
import { type BigNumber, fraction } from "mathjs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../lib/src/core/errors.js";
import { Random } from "../../lib/src/core/random.js";
import { proxLp, proxLpInto, proxLpScalar, proxLpThreshold } from "../../lib/src/prox/prox-lp.js";
import { big, bracketsMinimum, bruteMinimum, EXPONENTS } from "./reference.js";

describe("proxLp", () => {
  it("gives known values, with p = ½ by default", () => {
    const x = proxLp([2, -2, 1.3, -1.5, 0], { lambda: 1 });
    expect(x[0]).toBeCloseTo(1.6053779405, 10);
    expect([...x]).toEqual([x[0], -x[0], 0, 0, 0]);
    expect([...proxLp([3, -0.5, -2], { p: 1, lambda: 1 })]).toEqual([2, 0, -1]);
  });

  it.each([
    [1, 2],
    [2, 3],
    [1, 3],
    [4, 5],
  ])("returns the exact fraction for p = %i/%i", (s, q) => {
    const [root, lambda] = [fraction(3, 2), fraction(5, 7)];
    const x = root.pow(q);
    const z = x.add(
      lambda
        .mul(s)
        .div(q)
        .mul(root.pow(s - q)),
    );
    expect(proxLpScalar(z.valueOf(), s / q, lambda.valueOf()) / x.valueOf()).toBeCloseTo(1, 14);
  });

  it.each(EXPONENTS)("is not beaten by brute force at any scale, p = %d", (p) => {
    const random = new Random(1);
    for (let k = 0; k < 300; k++) {
      const z = 10 ** random.uniform(-150, 150);
      const weight = 10 ** random.uniform(-2, 0.3);
      const cost = (y: number) => 0.5 * (y - 1) ** 2 + weight * y ** p;
      const x = proxLpScalar(z, p, weight * z ** (2 - p));
      expect(cost(x / z)).toBeLessThanOrEqual(bruteMinimum(cost, 1) + 1e-14);
    }
  });

  it.each([0.01, 0.3, 0.5, 2 / 3, 0.999])("has 13 correct digits, p = %d", (p) => {
    for (const lambda of [1e-150, 0.7, 1e140]) {
      for (const factor of [1.1, 3, 1e6]) {
        const z = factor * proxLpThreshold(p, lambda);
        const derivative = (x: BigNumber) =>
          x.pow(big(p).minus(1)).mul(big(lambda)).mul(big(p)).plus(x).minus(big(z));
        expect(bracketsMinimum(derivative, proxLpScalar(z, p, lambda), 1e-13)).toBe(true);
      }
    }
  });

  it.each([0.01, 0.5, 2 / 3, 0.9])("jumps where 0 and the root cost the same, p = %d", (p) => {
    const z = proxLpThreshold(p, 3);
    const x = proxLpScalar(z * (1 + 1e-14), p, 3);
    expect(proxLpScalar(z, p, 3)).toBe(0);
    expect(x).toBeGreaterThan(0.1);
    expect(0.5 * (x - z) ** 2 + 3 * x ** p).toBeCloseTo(0.5 * z * z, 12);
  });

  it("is odd, monotone and shrinking for all doubles", () => {
    const size = fc.double({ min: 0, noNaN: true, noDefaultInfinity: true });
    const exponent = fc.oneof(fc.constantFrom(...EXPONENTS), fc.double({ min: 1e-300, max: 1, noNaN: true }));
    const property = fc.property(size, size, exponent, (z, lambda, p) => {
      const [x, mirrored, half] = proxLp([z, -z, z / 2], { p, lambda });
      return x === -mirrored && half >= 0 && half <= x && x <= z;
    });
    fc.assert(property, { seed: 1, numRuns: 20000 });
  });

  it("leaves its input alone, unless that is the output", () => {
    const v = Float64Array.of(4, -0.1, 1e-320);
    expect(proxLp(v, { p: 0.01, lambda: 0 })).toEqual(v);
    const x = proxLp(v, { p: 0.3, lambda: 1 });
    expect([...v]).toEqual([4, -0.1, 1e-320]);
    proxLpInto(v, 0.3, 1, v);
    expect(v).toEqual(x);
    expect(proxLp([], { lambda: 1 })).toHaveLength(0);
  });

  it.each([
    [[1], { p: 0, lambda: 1 }, /^p:/],
    [[1], { p: 1.5, lambda: 1 }, /^p:/],
    [[1], { lambda: -1 }, /^lambda:/],
    [[1], {}, /^lambda:/],
    [[1], undefined, /^options:/],
    [[1], { lambda: 1, mu: 1 }, /^mu:/],
    [[1, Number.NaN], { lambda: 1 }, /^v: entry 1/],
  ])("refuses %j with %j", (v, options, message) => {
    expect(() => proxLp(v, options as never)).toThrow(InputError);
    expect(() => proxLp(v, options as never)).toThrow(message);
  });
});
