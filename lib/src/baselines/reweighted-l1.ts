import { Budget, drive } from "../core/driver.js";
import { checkNonNegative } from "../core/validate.js";
import { type MatrixInput, toMatrix, toSizedVector, type VectorInput } from "../linalg/input.js";
import { UnitColumns } from "../linalg/pinned/unit-columns.js";
import { norm, relativeChange, type Vector } from "../linalg/vector.js";
import { WeightedL1 } from "../solvers/residual-bound/active-set.js";
import { lpSlope } from "../solvers/shared/reweighting.js";

export interface ReweightedL1 {
  /** The current point, always a feasible vertex. It starts as the ℓ1 solution. */
  readonly x: Vector;
  /** Solves with the weights (|x| + smoothing)^(p − 1), and returns the relative change of x. */
  step(p: number, smoothing: number): number;
}

/** What the reweighted baselines share: each of their subproblems is solved exactly. */
export function reweightedL1(A: MatrixInput, b: VectorInput, epsilon: number): ReweightedL1 {
  const matrix = toMatrix("A", A);
  const target = toSizedVector("b", b, matrix.rows, `A has ${matrix.rows} rows`);
  const x = new Float64Array(matrix.columns);
  if (checkNonNegative("epsilon", epsilon) >= norm(target)) return { x, step: () => 0 };

  const solver = new WeightedL1(new UnitColumns(matrix), target, epsilon);
  const solve = (using?: Vector): number => {
    drive(solver.minimize(using), 1e-9, new Budget());
    const next = solver.solution();
    const change = relativeChange(next, x);
    x.set(next);
    return change;
  };
  solve();
  return { x, step: (p, smoothing) => solve(x.map((entry) => lpSlope(Math.abs(entry), p, smoothing))) };
}

/** The minimiser of ‖x‖₁ subject to ‖Ax − b‖ ≤ ε, at a vertex. */
export function l1Vertex(A: MatrixInput, b: VectorInput, { epsilon = 0 }: { epsilon?: number } = {}): Vector {
  return reweightedL1(A, b, epsilon).x;
}
