import { describe, expect, it } from "vitest";
import {
  completionInstance,
  gaussianInstance,
  mailFeatures,
  splitMail,
  systemInstance,
} from "../../../lib/src/experiments/index.js";
import {
  classify,
  complete,
  identify,
  minimizeNorm,
  minimizeSchatten,
  Random,
  recover,
  sets,
} from "../../../lib/src/index.js";
import { loadSpamCorpus } from "../../../notebooks/kit/src/index.js";

const seeds = [1, 2, 3, 4];
const rootSum = (values) => [...values].reduce((sum, value) => sum + Math.sqrt(Math.abs(value)), 0);
const expectNoWorse = (values, convex) =>
  expect(rootSum(values)).toBeLessThanOrEqual(rootSum(convex) * (1 + 1e-6));
/** An iterate that is too sparse, too dense, and far from settled. */
const POOR_RUNS = [{ rho: 0.01 }, { rho: 1000 }, { maxIterations: 3 }];

describe("the classifier's finishing step", () => {
  it.each([
    [2, 0.25, 10],
    [3, 0.25, 10],
    [1, 0.3, 10],
  ])(
    "stays near the iterate's count of words, and under ℓ1's objective: split %i, ε = %f",
    async (seed, epsilon, rho) => {
      const { training } = splitMail(
        await loadSpamCorpus(),
        { training: 2000, test: 1000, vocabulary: 1899 },
        seed,
      );
      const problem = [mailFeatures(training, 1899), training.spam];
      let words = 0;
      const onIteration = ({ x }) => {
        words = x.subarray(0, -1).filter((weight) => weight !== 0).length;
      };
      const model = classify(...problem, { epsilon, rho, method: "admm", penalizeBias: true, onIteration });
      const convex = classify(...problem, { epsilon, p: 1, penalizeBias: true });
      expect(model.loss).toBeLessThanOrEqual(epsilon * (1 + 1e-6));
      expect(model.support.length).toBeLessThanOrEqual(words + 2);
      expectNoWorse([...model.weights, model.bias], [...convex.weights, convex.bias]);
    },
  );

  it.each(POOR_RUNS)("is no worse than ℓ1 with a free bias, after %o", (options) => {
    for (const seed of seeds) {
      const { A, b } = gaussianInstance({ rows: 80, columns: 30, nonzeros: 5, sigma: 0.3 }, new Random(seed));
      const fit = (more) => classify(A, b.map(Math.sign), { epsilon: 0.2, ...more });
      const model = fit({ ...options, method: "admm" });
      expect(model.loss).toBeLessThanOrEqual(0.2 * (1 + 1e-6));
      expectNoWorse(model.weights, fit({ p: 1 }).weights);
    }
  });
});

describe("the other finishing steps are feasible and no worse than ℓ1", () => {
  const vectors = seeds.map((seed) =>
    gaussianInstance({ rows: 30, columns: 80, nonzeros: 6, sigma: 0.05 }, new Random(seed)),
  );
  const admm = POOR_RUNS.map((options) => ({ ...options, method: "admm" }));

  it.each([...admm, { method: "mcca" }, { method: "focuss" }, { method: "generalized-focuss" }])(
    "recover, %o",
    (options) => {
      for (const { A, b, noiseNorm: epsilon } of vectors) {
        const { x, residual } = recover(A, b, { epsilon, ...options });
        expect(residual).toBeLessThanOrEqual(epsilon * (1 + 1e-6));
        expectNoWorse(x, recover(A, b, { epsilon, p: 1 }).x);
      }
    },
  );

  it.each(admm)("minimizeNorm, %o", (options) => {
    for (const { A, b, noiseNorm } of vectors) {
      const family = [sets.residualBall(A, b, noiseNorm), sets.box(-5, 5, 80)];
      const { x, violations } = minimizeNorm(family, options);
      expect(Math.max(...violations)).toBeLessThan(1e-6);
      expectNoWorse(x, minimizeNorm(family, { p: 1 }).x);
    }
  });

  it.each(admm)("complete and minimizeSchatten, %o", (options) => {
    for (const seed of seeds) {
      const { M, noiseNorm: epsilon } = completionInstance(
        { rows: 20, columns: 20, rank: 2, observed: 220, sigma: 0.1 },
        new Random(seed),
      );
      const convex = complete(M, { epsilon, p: 1 });
      const completed = complete(M, { epsilon, ...options });
      const overSet = minimizeSchatten(sets.observedEntries(M, epsilon), options);
      expect(completed.residual).toBeLessThanOrEqual(epsilon * (1 + 1e-6));
      expect(overSet.violation).toBeLessThan(1e-5);
      for (const { singularValues } of [completed, overSet])
        expectNoWorse(singularValues, convex.singularValues);
    }
  });

  it.each(admm)("identify, by its order, %o", (options) => {
    for (const seed of seeds) {
      const { u, y, noiseNorm: epsilon } = systemInstance({ order: 2 * seed }, seed);
      const { order, residual } = identify(u, y, { epsilon, ...options });
      expect(residual).toBeLessThanOrEqual(epsilon * (1 + 1e-6));
      expect(order).toBeLessThanOrEqual(identify(u, y, { epsilon, p: 1 }).order);
    }
  });
});
