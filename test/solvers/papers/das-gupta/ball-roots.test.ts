import { describe, expect, it } from "vitest";
import { ballRoots, ballTangent } from "../../../../lib/src/solvers/index.js";

describe("Das Gupta's equation 7", () => {
  it("has the roots of a cubic at p = ½", () => {
    // With x = a², v = 7 and θ = 12 it is (a − 1)(a − 2)(a + 3) = 0.
    expect(ballRoots(7, 0.5, 12)).toEqual([expect.closeTo(1, 12), expect.closeTo(4, 12)]);
  });

  it.each([0.1, 0.6, 0.9])("loses both roots at the θ of equation 9, p = %f", (p) => {
    const theta = 3 ** (2 - p) / (p * (1 - p) * (1 / (1 - p) + 1) ** (2 - p));
    const tangent = ballTangent(3, p);
    expect(tangent.theta).toBeCloseTo(theta, 12);
    expect(ballRoots(3, p, theta * (1 - 1e-10))).toEqual([
      expect.closeTo(tangent.x, 3),
      expect.closeTo(tangent.x, 3),
    ]);
    expect(ballRoots(3, p, theta * 1.001)).toEqual([]);
  });
});
