import { expect, test } from "vitest";
import { Random } from "../../lib/src/core/random.js";
import { type CompletionMethod, completionTrial } from "../../lib/src/experiments/sleem/completion.js";
import { completionInstance } from "../../lib/src/experiments/sleem/completion-instances.js";
import { numericalRank, singularValues } from "../../lib/src/linalg/index.js";

const shape = { rows: 24, columns: 30, rank: 2, observed: 400, sigma: 0.1 };
const trial = (method: CompletionMethod, epsilon: number | "noise-norm" = "noise-norm") =>
  completionTrial({ ...shape, method, epsilon, p: 0.5, rho: 0.1 }, 1);

test("an instance has the rank, the observations and the noise that it states", () => {
  const { M, truth, noiseNorm } = completionInstance(shape, new Random(1));
  const noise = M.data.map((entry, at) => entry - truth.data[at]).filter((entry) => !Number.isNaN(entry));
  expect(numericalRank(singularValues(truth), 24, 30)).toBe(2);
  expect(noise.length).toBe(400);
  expect(noiseNorm).toBeCloseTo(Math.hypot(...noise), 12);
  expect(noiseNorm / Math.sqrt(400)).toBeCloseTo(0.1, 1);
});

test.each<CompletionMethod>(["admm", "auto", "auto-refit", "oracle"])(
  "%s is feasible at the true rank",
  (method) => {
    const { error, singularValueErrors, rank, feasible } = trial(method);
    expect({ rank, feasible }).toEqual({ rank: 2, feasible: true });
    expect(error).toBeLessThan(0.15);
    expect(singularValueErrors).toHaveLength(2);
  },
);

test.each<CompletionMethod>(["matrix-irls", "tiruc-lq", "irls-p", "sirls-p"])(
  "%s fits the noise",
  (method) => {
    const { error, rank, misfitRatio } = trial(method);
    expect(error).toBeLessThan(0.15);
    expect(rank).toBeGreaterThan(2);
    expect(misfitRatio).toBeLessThan(1e-3);
  },
);

test("the ADMM's own iterate is not feasible at the paper's ε", () => {
  expect(trial("raw-admm", 1e-3).feasible).toBe(false);
});
