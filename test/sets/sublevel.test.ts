import { describe, expect, it } from "vitest";
import { gaussianInstance } from "../../lib/src/experiments/index.js";
import {
  InfeasibleError,
  InputError,
  minimizeNorm,
  NumericalError,
  Random,
  sets,
  transforms,
} from "../../lib/src/index.js";
import { distance, norm, times } from "../../lib/src/linalg/index.js";

const total = (values) => values.reduce((sum, value) => sum + value, 0);
const PENALTIES = {
  absolute: { value: (r) => total(r.map(Math.abs)), slope: (r) => r.map(Math.sign) },
  squared: {
    value: (r) => total(r.map((entry) => entry * entry)),
    slope: (r) => r.map((entry) => 2 * entry),
  },
};

/** penalty(Ax − b) − bound */
function misfit(penalty, { A, b }, bound) {
  const residual = (x) => times(A, x).map((entry, i) => entry - b[i]);
  return {
    dimension: A.columns,
    value: (x) => PENALTIES[penalty].value(residual(x)) - bound,
    gradient: (x, out) => A.applyTransposed(PENALTIES[penalty].slope(residual(x)), out),
  };
}

const instance = (rows, columns, seed) =>
  gaussianInstance({ rows, columns, nonzeros: 5, sigma: 0.1 }, new Random(seed));
const [small, wide, tall] = [instance(20, 40, 1), instance(40, 80, 2), instance(120, 15, 3)];
const projected = (set, point) => {
  const out = Float64Array.from(point);
  set.project(out, out);
  return out;
};

describe("a bound on Σ|Ax − b|", () => {
  // The optima of the linear programmes, from SciPy's linprog (HiGHS).
  it.each([
    [small, 2, 3.305478983987259],
    [wide, 4, 3.685284120683838],
    [tall, 12, 4.04943331855762],
  ])("gives the linear programme's optimum at p = 1, %#", (problem, bound, optimum) => {
    const f = misfit("absolute", problem, bound);
    for (const method of ["auto", "admm"]) {
      const { x, objective, status } = minimizeNorm([sets.sublevel(f)], { p: 1, method });
      expect(Math.abs(objective / optimum - 1)).toBeLessThan(1e-5);
      expect(f.value(x)).toBeLessThanOrEqual(0);
      if (method === "auto") expect(status).toBe("converged");
    }
  });

  it("does so beside a box", () => {
    const f = misfit("absolute", wide, 40);
    const { x, objective, status } = minimizeNorm([sets.sublevel(f), sets.box(-1, 1, 80)], { p: 1 });
    expect(status).toBe("converged");
    expect(objective).toBeCloseTo(1.0728105500634448, 4);
    expect(f.value(x)).toBeLessThan(1e-8);
  });

  it.each([1e-8, 1e8])("does so with x in units of %f", (unit) => {
    const f = misfit("absolute", { A: small.A, b: small.b.map((entry) => entry * unit) }, 2 * unit);
    expect(minimizeNorm([sets.sublevel(f)], { p: 1 }).objective / unit).toBeCloseTo(3.305478983987259, 4);
  });

  it.each(["auto", "admm"])("is met by %s at p = ½, with fewer nonzeros than ℓ1", (method) => {
    const f = misfit("absolute", wide, 4);
    const { x, support } = minimizeNorm([sets.sublevel(f)], { method });
    expect(f.value(x)).toBeLessThanOrEqual(0);
    expect(support.length).toBeLessThan(minimizeNorm([sets.sublevel(f)], { p: 1 }).support.length);
  });

  it("of zero is the affine set, which has no interior", () => {
    const { objective, status } = minimizeNorm([sets.sublevel(misfit("absolute", small, 0))], { p: 1 });
    expect(status).toBe("converged");
    expect(objective).toBeCloseTo(minimizeNorm([sets.affine(small.A, small.b)], { p: 1 }).objective, 4);
  });
});

describe("a smooth f", () => {
  const f = misfit("squared", small, 0.25);
  const ball = sets.residualBall(small.A, small.b, 0.5);

  it("is projected on like the set that has a formula, from any earlier point", () => {
    const set = sets.sublevel(f);
    const random = new Random(4);
    for (const size of [1, 100, 0.01, 1]) {
      const point = random.normals(40, size);
      const [ours, exact] = [projected(set, point), projected(ball, point)];
      expect(distance(ours, exact)).toBeLessThan(1e-5 * norm(exact));
      expect(projected(set, ours)).toEqual(ours);
    }
  });

  it.each([
    [1, "auto"],
    [1, "admm"],
    [1.5, "auto"],
    [1.5, "bayram"],
    [1.5, "spingarn"],
  ])("gives that set's optimum at p = %f by %s", (p, method) => {
    const { x, objective } = minimizeNorm([sets.sublevel(f)], { p, method });
    expect(objective / minimizeNorm([ball], { p }).objective).toBeCloseTo(1, 4);
    expect(f.value(x)).toBeLessThanOrEqual(0);
  });

  it("works behind a transform", () => {
    const behind = (set) => minimizeNorm([sets.through(transforms.dct(40), set)], { p: 1 });
    expect(behind(sets.sublevel(f))).toMatchObject({
      status: "converged",
      objective: expect.closeTo(behind(ball).objective, 3),
    });
  });
});

it("projects onto a corner of max|x| ≤ 1 by clipping", () => {
  const largest = (x) => x.findIndex((entry) => Math.abs(entry) === Math.max(...x.map(Math.abs)));
  const cube = sets.sublevel({
    dimension: 4,
    value: (x) => Math.abs(x[largest(x)]) - 1,
    gradient: (x, out) => out.set([Math.sign(x[largest(x)])], largest(x)),
  });
  expect(distance(projected(cube, [3, -3, 0.5, 7]), Float64Array.of(1, -1, 0.5, 1))).toBeLessThan(1e-10);
});

describe("bad input", () => {
  const calls = [{ p: 1 }, { method: "admm" }, { p: 2, method: "bayram" }, { p: 2, method: "spingarn" }];

  // HiGHS puts the least Σ|Ax − b| of the tall problem at 8.25015.
  it.each([
    misfit("absolute", tall, 8.249),
    misfit("absolute", small, -0.001),
    misfit("squared", tall, 0.1),
    { dimension: 2, value: (x) => x[0] ** 2 + 1, gradient: (x, out) => out.set([2 * x[0]]) },
    { dimension: 1, value: (x) => Math.exp(x[0]) + 1, gradient: (x, out) => out.set([Math.exp(x[0])]) },
  ])("an empty set is named as such, %#", (f) => {
    for (const options of calls) {
      expect(() => minimizeNorm([sets.sublevel(f)], options)).toThrow(InfeasibleError);
      expect(() => minimizeNorm([sets.sublevel(f)], options)).toThrow(/^f: the set is empty/);
    }
  });

  it("a set that is barely not empty is solved", () => {
    expect(minimizeNorm([sets.sublevel(misfit("absolute", tall, 8.251))], { p: 1 }).status).toBe("converged");
  });

  it.each([
    ["of the wrong sign", (entry) => -entry],
    ["too long", (entry) => 1.01 * entry],
    ["too short", (entry) => entry / 2],
    ["without one entry", (entry, j) => (j === 7 ? 0 : entry)],
    ["never written", () => 0],
  ])("a gradient %s is named as such", (_, spoil) => {
    for (const penalty of Object.keys(PENALTIES)) {
      const f = misfit(penalty, small, 1);
      const gradient = (x, out) => {
        f.gradient(x, out);
        out.set(out.map(spoil));
      };
      const call = () => minimizeNorm([sets.sublevel({ ...f, gradient })]);
      expect(call).toThrow(InputError);
      expect(call).toThrow(/^f.gradient: does not match f.value/);
    }
  });

  it("a function with a part missing, or a value that is not finite, is refused", () => {
    const f = misfit("absolute", small, 1);
    expect(() => sets.sublevel({ dimension: 2, value: () => 0 })).toThrow(/^f: must have dimension, value/);
    expect(() => sets.sublevel({ ...f, dimension: 0 })).toThrow(/^f.dimension/);
    for (const value of [NaN, Infinity]) {
      expect(() => minimizeNorm([sets.sublevel({ ...f, value: () => value })])).toThrow(NumericalError);
    }
  });
});
