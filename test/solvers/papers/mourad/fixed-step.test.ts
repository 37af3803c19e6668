import { Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { uniformAmplitudeInstance } from "../../../../lib/src/experiments/index.js";
import { Random } from "../../../../lib/src/index.js";
import { distance } from "../../../../lib/src/linalg/index.js";
import { fixedStepMcca, run } from "../../../../lib/src/solvers/index.js";

const after = (iterates, maxIterations) =>
  run(iterates, { maxIterations, tolerance: Number.MIN_VALUE }).last.x;

describe("Mourad's fixed step", () => {
  const { A, b, signal } = uniformAmplitudeInstance({ rows: 20, columns: 40, nonzeros: 3 }, new Random(1));
  const dense = new Matrix(A.to2DArray());

  it.each([0.1, 0.4, 0.7])("takes the steps of equation 14, p = %f", (p) => {
    let s = pseudoInverse(dense)
      .mmul(Matrix.columnVector([...b]))
      .to1DArray();
    const share = p / (p - 1);
    for (let step = 0; step < 4; step++) {
      const w = s.map((entry) => Math.abs(entry) ** (1 - p / 2));
      const target = pseudoInverse(dense.clone().mulRowVector(w))
        .mmul(Matrix.columnVector([...b]))
        .to1DArray();
      s = s.map((entry, j) => share * entry + (1 - share) * w[j] * target[j]);
    }
    expect(distance(after(fixedStepMcca(A, b, { p }), 4), Float64Array.from(s))).toBeLessThan(1e-7);
  });

  it("recovers the signal at p = 0.3, does not settle at p = 0.7, and refuses p = 1", () => {
    expect(distance(run(fixedStepMcca(A, b, { p: 0.3 }), { tolerance: 1e-9 }).last.x, signal)).toBeLessThan(
      1e-7,
    );
    expect(run(fixedStepMcca(A, b, { p: 0.7 }), { maxIterations: 20 }).status).toBe("max-iterations");
    expect(() => fixedStepMcca(A, b, { p: 1 })).toThrow(/^p: must be below 1/);
  });
});
