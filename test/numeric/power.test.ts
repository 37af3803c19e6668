import { expect, test } from "vitest";
import { Random } from "../../lib/src/core/random.js";
import { Power } from "../../lib/src/numeric/power.js";

test.each([-0.95, -0.5, -0.05, 0.01, 0.5, 0.999])("the tabled power %f is within a few ulps of **", (p) => {
  const power = new Power(p, Infinity);
  const points = [...new Random(1).normals(5000, 100).map(Math.exp), 1, 2, 1 - 2 ** -53, 1e-305, 1e305];
  expect(Math.max(...points.map((x) => Math.abs(power.of(x) / x ** p - 1)))).toBeLessThan(4 * Number.EPSILON);
  expect(power.of(0)).toBe(0 ** p);
});
