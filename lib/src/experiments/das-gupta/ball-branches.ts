import { Random } from "../../core/random.js";
import { distance, lpSum, supportOf } from "../../linalg/vector.js";
import { projectLpBall } from "../../prox/lp-ball.js";
import { ballStationaryPoint, projectByEnumeration } from "../../solvers/ball-enumeration.js";

export interface BranchCurve {
  theta: number[];
  /** ½‖x − v‖² */
  objective: number[];
  /** Σxᵖ */
  mass: number[];
}

/** Das Gupta and Kumar's Fig. 4: both branches of falling positive `values`, from the tangent θ down to 0. */
export function branchCurves(
  values: Float64Array,
  p: number,
  steps: number,
): { left: BranchCurve; right: BranchCurve } {
  const smallest = values[values.length - 1];
  const tangent = ((1 - p) / (2 - p)) * smallest;
  const trace = (last: (share: number) => number): BranchCurve => {
    const points = Array.from({ length: steps + 1 }, (_, k) =>
      ballStationaryPoint(values, p, last(k / steps)),
    );
    return {
      theta: points.map(({ theta }) => theta),
      objective: points.map(({ x }) => distance(x, values) ** 2 / 2),
      mass: points.map(({ x }) => lpSum(x, p)),
    };
  };
  return {
    left: trace((share) => tangent * (1 - share) ** (1 / p)),
    right: trace((share) => smallest - (smallest - tangent) * (1 - share)),
  };
}

export interface BallOutcome {
  /** The fast projection's distance over Algorithm 1's. */
  distanceRatio: number;
  /** Σ|x|ᵖ over the bound. */
  fill: number;
  /** Whether the smallest nonzero is a left root. */
  leftRoot: boolean;
}

/** Projects a Gaussian point onto a ball of random size, both ways. */
export function ballTrial({ p, length }: { p: number; length: number }, seed: number): BallOutcome {
  const random = new Random(seed);
  const v = random.normals(length);
  const bound = random.uniform(0.3, 0.95) * lpSum(v, p);
  const x = projectLpBall(v, { p, bound });
  return {
    distanceRatio: distance(x, v) / distance(projectByEnumeration(v, { p, bound }), v),
    fill: lpSum(x, p) / bound,
    leftRoot: supportOf(x).some((j) => x[j] / v[j] < (1 - p) / (2 - p)),
  };
}
