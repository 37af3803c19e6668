import { expect, test } from "vitest";
import { Budget, drive } from "../../lib/src/core/driver.js";
import { gaussianInstance } from "../../lib/src/experiments/sparse-instances.js";
import { Random } from "../../lib/src/index.js";
import { residualOf, transposedTimes } from "../../lib/src/linalg/operator.js";
import { UnitColumns } from "../../lib/src/linalg/pinned/unit-columns.js";
import { dot, maxAbs, norm } from "../../lib/src/linalg/vector.js";
import { WeightedL1 } from "../../lib/src/solvers/residual-bound/active-set.js";

test.each([1e-6, 0.01, 0.1])("a solve that sheds entries stays within %d‖b‖, and closes the gap", (share) => {
  for (let seed = 0; seed < 40; seed++) {
    const random = new Random(seed);
    const { A, b } = gaussianInstance({ rows: 80, columns: 200, nonzeros: 15, sigma: 0.3 }, random);
    const epsilon = share * norm(b);
    const solver = new WeightedL1(new UnitColumns(A), b, epsilon);
    drive(solver.minimize(), 1e-9, new Budget());
    // Weights that have nothing to do with the point drive out entries that the bound cannot spare.
    const weights =
      seed % 2 ? random.normals(200).map(Math.exp) : solver.x.map((v) => 1 / (Math.abs(v) + 0.1));
    const onIteration = ({ x }) => expect(norm(residualOf(A, x, b))).toBeLessThan(epsilon * (1 + 1e-6));
    drive(solver.minimize(weights, true), 1e-9, new Budget({ onIteration }));
    const y = residualOf(A, solver.x, b);
    const hardest = maxAbs(transposedTimes(A, y).map((pull, j) => pull / weights[j]));
    const lowest = (-dot(y, b) - epsilon * norm(y)) / hardest;
    expect(lowest / dot(weights, solver.x.map(Math.abs))).toBeCloseTo(1, 6);
  }
});
