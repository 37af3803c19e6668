import { beforeAll, expect, it } from "vitest";
import { build } from "../../scripts/setup/build.js";

let [lib, parallel, solvers] = [];
beforeAll(async () => {
  await build();
  [lib, parallel, solvers] = await Promise.all([
    import("quasinorm"),
    import("quasinorm/parallel"),
    import("quasinorm/solvers"),
  ]);
});

function examples(seed, place = (value) => value) {
  const random = new lib.Random(seed);
  const raw = Array.from({ length: 91 }, () => [...random.normals(12)]);
  return {
    X: raw.map((row) => row.map(place)),
    y: raw.map((row) => (row[0] - row[3] + 0.5 * random.normal() > 0.3 ? 1 : -1)),
  };
}
const hinge = ({ X, y }, { weights, bias }) =>
  X.reduce(
    (sum, row, i) =>
      sum + Math.max(0, 1 - y[i] * row.reduce((score, value, j) => score + value * weights[j], bias)),
    0,
  ) / y.length;
const sharded = ({ X, y }, options) =>
  parallel.classifyInShards(X, y, { executor: parallel.inProcess(), ...options });

it.each([1, 3, 8])(
  "consensus on %i shards nears the simplex method's optimum, within the global bound",
  async (shards) => {
    for (const seed of [1, 2, 3]) {
      const data = examples(seed, seed === 3 ? (value, j) => 1000 + value * 3 ** (j % 4) : undefined);
      for (const p of [1, 0.5]) {
        const model = await sharded(data, { shards, p, epsilon: 0.35 });
        expect(model.status).toBe("converged");
        expect(model.loss).toBeCloseTo(hinge(data, model), 9);
        expect(model.loss).toBeLessThan(0.35 * (1 + 1e-6));
        const exact = lib.classify(data.X, data.y, { p: 1, epsilon: 0.35 });
        const reference = exact.weights.reduce((sum, weight) => sum + Math.abs(weight) ** p, 0);
        expect(model.objective / reference).toBeLessThan(1.01);
      }
    }
  },
);

it("the published variant is pQN-ADMM on the weighted mean of the shards' projections, and reports its true loss", async () => {
  const data = examples(4);
  const parts = [0, 1, 2].map((k) => [data.X, data.y].map((list) => list.filter((_, i) => i % 3 === k)));
  const local = parts.map(([X, y]) => lib.sets.hingeLoss(X, y, 0.3, { bias: true }));
  const mean = lib.sets.custom(13, (point, out) => {
    out.fill(0);
    for (const [k, set] of local.entries()) {
      const nearest = point.slice();
      set.project(point, nearest);
      for (let j = 0; j < 13; j++) out[j] += (parts[k][1].length / 91) * nearest[j];
    }
  });
  const { last } = solvers.run(solvers.pqnAdmm(mean, { rho: 10, unpenalized: [12] }), {
    maxIterations: 30,
    tolerance: 1e-12,
  });
  const model = await sharded(data, { shards: 3, method: "admm", rho: 10, epsilon: 0.3, maxIterations: 30 });
  expect(model.support.length).toBeGreaterThan(0);
  for (const [j, weight] of [...model.weights, model.bias].entries())
    expect(weight).toBeCloseTo(last.x[j], 7);
  expect(model.loss).toBeCloseTo(hinge(data, model), 10);
  expect(model.status).toBe("max-iterations");
});

it.each(["auto", "admm"])("%s gives the same bits on threads", async (method) => {
  const options = { shards: 4, epsilon: 0.4, method };
  const [here, there] = [
    await sharded(examples(5), options),
    await sharded(examples(5), { ...options, executor: undefined }),
  ];
  expect([there.weights, there.bias, there.iterations]).toEqual([here.weights, here.bias, here.iterations]);
});

it("never calls an unreachable bound met, and names bad input", async () => {
  const data = examples(6);
  const model = await sharded(data, { shards: 2, epsilon: 0.01, maxIterations: 300 });
  expect([model.status, model.loss > 0.01]).toEqual(["max-iterations", true]);
  await expect(sharded(data, { shards: 1, epsilon: 0.01, method: "admm" })).rejects.toThrow(
    lib.InfeasibleError,
  );
  await expect(sharded(data, { shards: 92 })).rejects.toThrow(/only 91 rows/);
  await expect(sharded({ ...data, y: data.y.map(() => 1) }, { shards: 2 })).rejects.toThrow(/one class only/);
});
