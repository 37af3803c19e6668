import { describe, expect, it } from "vitest";
import { Budget } from "../../lib/src/core/driver.js";
import {
  type ConvexSet,
  DenseMatrix,
  InfeasibleError,
  InputError,
  type LinearOperator,
  minimizeNorm,
  NumericalError,
  Random,
  recover,
  SparseMatrix,
  sets,
  transforms,
} from "../../lib/src/index.js";
import { distance, multiply, norm, residualOf, times, transposedTimes } from "../../lib/src/linalg/index.js";
import { nearestWithin } from "../../lib/src/sets/nearest-fit.js";
import { tightFrameOf } from "../../lib/src/sets/tight-frame.js";

const gaussian = (rows, columns, random) => new DenseMatrix(rows, columns, random.normals(rows * columns));
const noisy = (b, sigma, random) => b.map((entry) => entry + sigma * random.normal());

function project(set: ConvexSet, point) {
  const out = Float64Array.from(point);
  set.project(out, out);
  return out;
}

function caught(action: () => unknown): InfeasibleError {
  try {
    action();
  } catch (error) {
    return error;
  }
}

/** A user's operator, with a count of its products. */
function counted(A: LinearOperator) {
  const wrapped = {
    rows: A.rows,
    columns: A.columns,
    products: 0,
    apply(x, out) {
      wrapped.products++;
      A.apply(x, out);
    },
    applyTransposed(y, out) {
      wrapped.products++;
      A.applyTransposed(y, out);
    },
  };
  return wrapped;
}

/** Row i reads entry `picks[i]` of x, times `gains[i]`. */
function picking(columns: number, picks: ArrayLike<number>, gains: (i: number) => number): LinearOperator {
  const factors = Float64Array.from(picks, (_, i) => gains(i));
  return {
    rows: picks.length,
    columns,
    apply(x, out) {
      for (let i = 0; i < picks.length; i++) out[i] = factors[i] * x[picks[i]];
    },
    applyTransposed(y, out) {
      out.fill(0);
      for (let i = 0; i < picks.length; i++) out[picks[i]] += factors[i] * y[i];
    },
  };
}

/** A periodic Gaussian blur. */
function blur(n: number, width: number): LinearOperator {
  const reach = Math.ceil(6 * width);
  const taps = Array.from(
    { length: 2 * reach + 1 },
    (_, k) => Math.exp(-(((k - reach) / width) ** 2) / 2) / width,
  );
  const apply = (x, out) => {
    out.fill(0);
    for (let k = 0; k < taps.length; k++)
      for (let i = 0; i < n; i++) out[i] += taps[k] * x[(i + k + n - reach) % n];
  };
  return { rows: n, columns: n, apply, applyTransposed: apply };
}

const everyFourth = (n) => Array.from({ length: n / 4 }, (_, i) => 4 * i);
const twice = (n) => Array.from({ length: n / 2 }, (_, i) => 4 * (i >> 1));

/** x is the projection if it lies on the boundary, and the move is along the inward normal there. */
function expectOnNormal(A, b, epsilon, point, x) {
  const residual = residualOf(A, x, b);
  expect(norm(residual) / epsilon).toBeCloseTo(1, 7);
  const [normal, move] = [transposedTimes(A, residual), point.map((entry, j) => entry - x[j])];
  const ratio = norm(move) / norm(normal);
  expect(
    distance(
      normal.map((entry) => entry * ratio),
      move,
    ),
  ).toBeLessThan(1e-6 * norm(move));
}

describe("nearestWithin", () => {
  const matrices = {
    wide: (random) => gaussian(30, 80, random),
    tall: (random) => gaussian(60, 20, random),
    "low-rank": (random) => multiply(gaussian(40, 12, random), gaussian(12, 70, random)),
    radon: () => transforms.radon(12, 12, 5),
    blur: () => blur(64, 1.2),
  };

  describe.each(Object.entries(matrices))("on a %s matrix", (_, make) => {
    it.each([0, 1e-8, 1e-3, 0.3])("agrees with the SVD's projection at ε = %d‖b‖, at any scale", (share) => {
      for (const [seed, unit] of [1, 1e-120, 1e120].entries()) {
        const random = new Random(seed);
        const A = make(random);
        const clean = times(A, random.normals(A.columns, unit));
        const epsilon = share * norm(clean);
        const b = noisy(clean, (0.5 * epsilon) / Math.sqrt(A.rows), random);
        const point = random.normals(A.columns, 3 * unit);
        const { x, residual, settled, least } = nearestWithin(A, b, epsilon, point, { maxSteps: 5000 });
        expect([settled, least]).toEqual([true, undefined]);
        expect(residual).toBeLessThanOrEqual(epsilon * (1 + 1e-6) || 1e-9 * norm(b));
        expect(distance(x, project(sets.residualBall(A, b, epsilon), point))).toBeLessThan(
          1e-9 * norm(point),
        );
      }
    });
  });

  it.each(["tall", "low-rank", "radon"])("finds the least residual of a %s matrix", (name) => {
    for (const sigma of [1, 1e-6]) {
      const random = new Random(1);
      const A = matrices[name](random);
      const b = noisy(times(A, random.normals(A.columns)), sigma, random);
      const { smallest } = caught(() => sets.affine(A, b));
      const from = (epsilon) => nearestWithin(A, b, epsilon, new Float64Array(A.columns), { maxSteps: 5000 });
      for (const share of [0, 0.999]) expect(from(share * smallest).least / smallest).toBeCloseTo(1, 6);
      expect(from(1.001 * smallest)).toMatchObject({ settled: true });
    }
  });

  it("claims nothing when its steps or its budget run out", () => {
    const A = blur(256, 2);
    const [b, origin] = [new Random(2).normals(256), new Float64Array(256)];
    const fit = nearestWithin(A, b, 0, origin, { maxSteps: 200 });
    expect([fit.steps, fit.settled, fit.least]).toEqual([200, false, undefined]);
    expect(fit.residual).toBeLessThan(norm(b));
    expect(
      nearestWithin(A, b, 0, origin, { maxSteps: 200, budget: new Budget({ timeLimit: 0 }) }).steps,
    ).toBe(1);
  });

  it("does not take the rounding of a far point, or of b = 0, for inconsistency", () => {
    const random = new Random(3);
    const A = matrices["low-rank"](random);
    for (const b of [new Float64Array(A.rows), times(A, random.normals(A.columns))]) {
      const first = nearestWithin(A, b, 0, random.normals(A.columns, 1e9), { maxSteps: 500 });
      const again = nearestWithin(A, b, 0, first.x, { maxSteps: 500 });
      expect([first.settled, again.settled]).toEqual([true, true]);
      expect(distance(first.x, again.x)).toBeLessThan(1e-12 * norm(first.x));
    }
  });

  it("computes again the part of the basis that it cannot keep", () => {
    const [n, random] = [2 ** 20, new Random(4)];
    const A = picking(n, everyFourth(4096), (i) => 1 + (i % 13));
    const [b, point] = [random.normals(A.rows), new Float64Array(n).fill(1)];
    const { x, steps } = nearestWithin(A, b, 5, point, { maxSteps: 100 });
    expect(steps).toBeGreaterThan(10);
    expectOnNormal(A, b, 5, point, x);
  });
});

describe("tightFrameOf", () => {
  it("finds the gain, and tells a projector from the identity", () => {
    expect(tightFrameOf(transforms.partialDct(512, everyFourth(512)))).toEqual({
      gain: expect.closeTo(1, 13),
      independentRows: true,
    });
    expect(tightFrameOf(picking(512, twice(512), () => 3))).toEqual({
      gain: expect.closeTo(Math.sqrt(18), 13),
      independentRows: false,
    });
  });

  it("refuses one row that differs slightly, or is tiny, and zero", () => {
    for (const odd of [1 + 1e-8, 1e-8])
      expect(tightFrameOf(picking(4096, everyFourth(4096), (i) => (i ? 1 : odd)))).toBeUndefined();
    expect(tightFrameOf(picking(8, [0], () => 0))).toBeUndefined();
  });
});

describe("a residual bound on a large operator", () => {
  const n = 2 ** 14;

  it.each([
    ["a partial DCT", transforms.partialDct(n, everyFourth(n))],
    ["a mask whose rows repeat", picking(n, twice(n), () => 3)],
  ])("takes two products for a projection on %s", (_, operator) => {
    const [A, random] = [counted(operator), new Random(5)];
    const [clean, point] = [times(A, random.normals(n)), random.normals(n)];
    const b = noisy(clean, 0.01, random);
    const [ball, plane] = [sets.residualBall(A, b, 1), sets.affine(A, clean)];
    expect(A.products).toBeLessThan(20);
    A.products = 0;
    const [x, onPlane] = [project(ball, point), project(plane, point)];
    expect(A.products).toBe(4);
    expectOnNormal(A, b, 1, point, x);
    expect([ball.contains(x), ball.contains(point), plane.contains(onPlane)]).toEqual([true, false, true]);
    expect(project(ball, onPlane)).toEqual(onPlane);
    expect(distance(onPlane, nearestWithin(A, clean, 0, point, { maxSteps: 2 }).x)).toBeLessThan(1e-10);
  });

  it.each([
    ["the Radon transform", transforms.radon(96, 96, 12)],
    ["a blur", blur(8192, 2)],
  ])("projects on a ball of %s", (_, A) => {
    const random = new Random(6);
    const b = noisy(times(A, random.normals(A.columns)), 0.05, random);
    const [epsilon, point] = [0.05 * Math.sqrt(A.rows), random.normals(A.columns)];
    expectOnNormal(A, b, epsilon, point, project(sets.residualBall(A, b, epsilon), point));
  });

  it("starts a projection on Ax = b from the last, with the same result", () => {
    const [A, random] = [counted(picking(n, everyFourth(n), (i) => 1 + i / 400)), new Random(7)];
    const b = times(A, random.normals(A.columns));
    const [used, fresh] = [sets.affine(A, b), sets.affine(A, b)];
    const first = random.normals(A.columns);
    project(used, first);
    const second = noisy(first, 1e-7, random);
    const [warm, cold] = [used, fresh].map((set) => {
      A.products = 0;
      return { x: project(set, second), products: A.products };
    });
    expect(distance(warm.x, cold.x)).toBeLessThan(1e-9);
    expect(warm.products).toBeLessThan(0.75 * cold.products);
  });

  it.each([
    ["in closed form", () => 3],
    ["by steps", (i) => 1 + ((i >> 1) % 7)],
  ])("names the least residual %s", (_, gains) => {
    const A = picking(n, twice(n), gains);
    const b = new Random(8).normals(A.rows);
    // Each pair of rows is fitted by its mean.
    const least = norm(b.map((entry, i) => (entry - b[i ^ 1]) / 2));
    for (const [error, argument] of [
      [caught(() => sets.affine(A, b)), "b"],
      [caught(() => sets.residualBall(A, b, 0.99 * least)), "epsilon"],
    ] as const) {
      expect(error).toBeInstanceOf(InfeasibleError);
      expect(error).toMatchObject({ argument, smallest: expect.closeTo(least, 9) });
    }
  });

  it("reads A whole where steps do not settle and there is room, and otherwise says so", () => {
    const spread = (rows) => (i) => 10 ** ((-9 * i) / rows);
    const medium = picking(2816, everyFourth(1536), spread(384));
    const x = project(sets.affine(medium, new Float64Array(384).fill(1)), new Float64Array(2816));
    expect(x[4 * 383] * spread(384)(383)).toBeCloseTo(1, 6);
    const large = sets.affine(
      picking(4400, [...Array(4000).keys()], spread(4000)),
      new Float64Array(4000).fill(1),
    );
    expect(() => project(large, new Float64Array(4400))).toThrow(NumericalError);
  });

  it("checks a user's adjoint, and the length of b", () => {
    const A = picking(n, everyFourth(n), () => 1);
    const wrong = { ...A, applyTransposed: picking(n, everyFourth(n), () => 2).applyTransposed };
    expect(() => sets.affine(wrong, new Float64Array(A.rows))).toThrow(/adjoint/);
    expect(() => sets.affine(A, [1])).toThrow(InputError);
  });
});

describe("minimizeNorm on a large operator", () => {
  const [n, random] = [8192, new Random(9)];
  const A = transforms.partialDct(n, random.sample(n, n / 4));
  const truth = new Float64Array(n);
  for (const j of random.sample(n, 60)) truth[j] = 1 + random.uniform();
  const b = times(A, truth);

  it("gives a lone set to the solver of recover", () => {
    const { x, status, violations } = minimizeNorm([sets.residualBall(A, b, 0.01)]);
    expect([x, status]).toEqual([recover(A, b, { epsilon: 0.01 }).x, "converged"]);
    expect(violations[0]).toBeLessThan(1e-8);
  });

  it("recovers in an intersection, and through a transform", () => {
    const both = minimizeNorm([sets.intersection([sets.affine(A, b), sets.nonNegative(n)])], { p: 1 });
    const W = transforms.dct(n);
    const mask = picking(n, random.sample(n, n / 4), () => 1);
    const through = minimizeNorm([sets.through(W, sets.affine(mask, times(mask, times(W, truth))))], {
      p: 1,
    });
    for (const { x, status } of [both, through]) {
      expect(status).toBe("converged");
      expect(distance(x, truth)).toBeLessThan(1e-6);
    }
  });

  it("finds the shortest solution of a sparse matrix", () => {
    const rows = Array.from({ length: n }, (_, j) => j >> 1);
    const values = rows.map((i) => 1 + (i % 5));
    const S = SparseMatrix.fromTriplets({
      rows: n / 2,
      columns: n,
      rowIndices: rows,
      columnIndices: [...rows.keys()],
      values,
    });
    const { x, status } = minimizeNorm([sets.affine(S, new Float64Array(n / 2).fill(2))], { p: 2 });
    expect(status).toBe("converged");
    expect(
      distance(
        x,
        Float64Array.from(values, (value) => 1 / value),
      ),
    ).toBeLessThan(1e-6);
  });
});
