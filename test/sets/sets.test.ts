import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  type ConvexSet,
  DenseMatrix,
  InfeasibleError,
  InputError,
  Random,
  sets,
} from "../../lib/src/index.js";
import { distance, dot, multiply, norm, residualOf, times } from "../../lib/src/linalg/index.js";

const gaussian = (rows, columns, random) => new DenseMatrix(rows, columns, random.normals(rows * columns));
const lowRank = (rows, columns, rank, random) =>
  multiply(gaussian(rows, rank, random), gaussian(rank, columns, random));
const total = (x) => x.reduce((sum, entry) => sum + entry, 0);

function project(set: ConvexSet, point) {
  const out = new Float64Array(point.length);
  set.project(Float64Array.from(point), out);
  return out;
}

function hinge(X, y, w) {
  return total(times(X, w).map((score, i) => Math.max(0, 1 - y[i] * score))) / y.length;
}

/** Each gives a set, and by how much a point breaks its constraint. */
const families: Record<string, (n: number, random: Random) => [ConvexSet, (x: Float64Array) => number]> = {
  box: (n) => [sets.box(-0.5, 1, n), (x) => Math.max(...x.map((v) => Math.max(-0.5 - v, v - 1)))],
  nonNegative: (n) => [sets.nonNegative(n), (x) => -Math.min(...x)],
  simplex: (n) => [sets.simplex(n, 2), (x) => Math.max(-Math.min(...x), Math.abs(total(x) - 2))],
  ball(n, random) {
    const center = random.normals(n);
    return [sets.ball(center, 0.7), (x) => distance(x, center) - 0.7];
  },
  halfspace(n, random) {
    const a = random.normals(n);
    return [sets.halfspace(a, -1), (x) => dot(a, x) + 1];
  },
  "affine, with dependent rows"(n, random) {
    const A = lowRank(n + 1, n, Math.ceil(n / 2), random);
    const b = times(A, random.normals(n));
    return [sets.affine(A, b), (x) => norm(residualOf(A, x, b))];
  },
  residualBall(n, random) {
    const A = gaussian(random.integer(1, 2 * n), n, random);
    const b = random.normals(A.rows);
    const epsilon = 0.8 * norm(residualOf(A, random.normals(n), b));
    const reachable = norm(b) < epsilon ? epsilon : epsilon / 0.8;
    return [sets.residualBall(A, b, reachable), (x) => norm(residualOf(A, x, b)) - reachable];
  },
  hingeLoss(n, random) {
    // Binary features repeat rows and tie margins, which is the hard case for an active set.
    const binary = random.uniform() < 0.5;
    const X = DenseMatrix.from(4 * n, n, () => (binary ? random.integer(0, 1) : random.normal()));
    const truth = random.normals(n, 3);
    const y = times(X, truth).map((score) => (score + random.normal() > 0 ? 1 : -1));
    const epsilon = hinge(X, y, truth);
    return [sets.hingeLoss(X, y, epsilon), (x) => hinge(X, y, x) - epsilon];
  },
};

describe.each(Object.keys(families))("%s", (name) => {
  it("projects into the set, at an obtuse angle to the set's other points", () => {
    const property = fc.property(fc.integer({ min: 1, max: 12 }), fc.nat(), (n, seed) => {
      const random = new Random(seed);
      const [set, violation] = families[name](n, random);
      const points = Array.from({ length: 12 }, (_, k) => random.normals(n, 0.3 * 2 ** (k % 6)));
      const nearest = points.map((point) => project(set, point));
      for (const [k, x] of nearest.entries()) {
        expect(violation(x)).toBeLessThan(1e-8);
        expect(distance(project(set, x), x)).toBeLessThan(1e-7);
        const outward = points[k].map((entry, i) => entry - x[i]);
        const nearby = Array.from({ length: 4 }, () =>
          project(
            set,
            x.map((entry) => entry + 0.01 * random.normal()),
          ),
        );
        for (const other of [...nearest, ...nearby])
          expect(dot(outward, other) - dot(outward, x)).toBeLessThan(1e-7);
        set.project(points[k], points[k]);
        expect(distance(points[k], x)).toBeLessThan(1e-7);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

it("projects onto a hinge-loss set worked by hand", () => {
  // (1 − w₁)⁺ + (1 − w₂)⁺ ≤ 0.5 from (0.9, −1): the first example stops on its margin.
  const nearest = project(
    sets.hingeLoss(
      [
        [1, 0],
        [0, -1],
      ],
      [1, -1],
      0.25,
    ),
    [0.9, -1],
  );
  expect(distance(nearest, Float64Array.of(1, 0.5))).toBeLessThan(1e-12);
});

it("projects onto a residual ball alike at any scale", () => {
  const random = new Random(2);
  const [A, b, point] = [gaussian(4, 9, random), random.normals(4), random.normals(9)];
  const expected = project(sets.residualBall(A, b, 0.1), point);
  for (const factor of [1e-8, 1e9]) {
    const scaled = sets.residualBall(
      new DenseMatrix(
        4,
        9,
        A.data.map((v) => v * factor),
      ),
      b.map((v) => v * factor),
      0.1 * factor,
    );
    expect(distance(project(scaled, point), expected)).toBeLessThan(1e-12);
  }
});

it("takes a projection that writes or returns, and may not alias", () => {
  const writes = sets.custom(2, (point, out) => {
    out[0] = (point[0] + point[1]) / 2;
    out[1] = (point[0] + point[1]) / 2;
  });
  const point = Float64Array.of(1, 3);
  writes.project(point, point);
  expect([...point]).toEqual([2, 2]);
  expect([
    ...project(
      sets.custom(2, (x) => [x[0], 0]),
      [1, 3],
    ),
  ]).toEqual([1, 0]);
});

it.each([
  [() => sets.box([1], [0]), InfeasibleError, /above its upper bound/],
  [() => sets.box([0, Number.NaN], 1), InputError, /lower: entry 1 is NaN/],
  [() => sets.box([0, 0], [1]), InputError, /upper: has length 1/],
  [() => sets.box(0, 1), InputError, /dimension/],
  [() => sets.ball([0], -1), InputError, /radius/],
  [() => sets.halfspace([0, 0], -1), InfeasibleError, /a is zero/],
  [() => sets.affine([[1], [1]], [0, 2]), InfeasibleError, /no solution.*1\.414/],
  [() => sets.residualBall([[1], [1]], [0, 2], 1), InfeasibleError, /epsilon.*1\.414/],
  [() => sets.hingeLoss([[1], [1]], [0, 1], 1), InputError, /1 or -1/],
  [() => project(sets.hingeLoss([[1], [1]], [-1, 1], 0.5), [0]), InfeasibleError, /unreachable/],
  [() => project(sets.simplex(3), [0]), InputError, /dimension 3/],
])("names the cause of bad input %#", (call, type, message) => {
  expect(call).toThrow(type);
  expect(call).toThrow(message);
});
