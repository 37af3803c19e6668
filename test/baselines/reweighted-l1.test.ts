import { expect, test } from "vitest";
import { foucartLai, l1Vertex, lait } from "../../lib/src/baselines/index.js";
import { run } from "../../lib/src/core/driver.js";
import { gaussianInstance } from "../../lib/src/experiments/sparse-instances.js";
import { Random } from "../../lib/src/index.js";
import { distance, norm, residualOf } from "../../lib/src/linalg/index.js";

test("Foucart-Lai takes ten feasible steps, and its smoothed objective never rises", () => {
  const { A, b, noiseNorm } = gaussianInstance(
    { rows: 30, columns: 80, nonzeros: 14, sigma: 0.1 },
    new Random(1),
  );
  const objectives = [];
  for (const { x } of foucartLai(A, b, { epsilon: noiseNorm })) {
    expect(norm(residualOf(A, x, b))).toBeLessThanOrEqual(noiseNorm * (1 + 1e-9));
    objectives.push(x.reduce((sum, v) => sum + Math.sqrt(Math.abs(v) + 1 / (objectives.length + 2)), 0));
  }
  expect(objectives).toHaveLength(11);
  expect(objectives).toEqual(objectives.toSorted((u, v) => v - u));
});

test("both reweighted baselines recover more signals than ℓ1", () => {
  const recovered = { l1: 0, foucartLai: 0, lait: 0 };
  for (let seed = 0; seed < 40; seed++) {
    const { A, b, signal } = gaussianInstance({ rows: 30, columns: 80, nonzeros: 11 }, new Random(seed));
    const points = {
      l1: l1Vertex(A, b),
      foucartLai: run(foucartLai(A, b)).last.x,
      lait: run(lait(A, b)).last.x,
    };
    for (const [name, x] of Object.entries(points)) if (distance(x, signal) < 1e-8) recovered[name]++;
  }
  expect(recovered.foucartLai).toBeGreaterThan(recovered.l1);
  expect(recovered.lait).toBeGreaterThan(recovered.l1);
});
