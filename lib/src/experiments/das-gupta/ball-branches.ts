import { Random } from "../../core/random.js";
import { checkChoice } from "../../core/validate.js";
import { distance, lpSum, supportOf } from "../../linalg/vector.js";
import { projectLpBall } from "../../prox/lp-ball.js";
import {
  ballRoots,
  ballStationaryPoint,
  ballTangent,
  projectByEnumeration,
} from "../../solvers/papers/das-gupta/ball-enumeration.js";

const THETA_STEPS = 1000;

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
  const tangent = ballTangent(smallest, p).x;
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

export interface BranchShape {
  /** How often the left branch's Σxᵖ meets each bound. */
  crossings: number[];
  /** How often its second derivative in θ changes sign. The conjecture allows once. */
  inflections: number;
  /** How often the right branch's Σxᵖ turns. */
  rightTurns: number;
}

function signChanges(values: readonly number[]): number {
  return values.filter((value, k) => value * values[k + 1] < 0).length;
}

function differences(values: readonly number[]): number[] {
  return values.slice(1).map((value, k) => value - values[k]);
}

export interface BranchParameters {
  p: number;
  length: number;
  /** The paper says only that the entries are random: uniform on (0, 1), uniform on (1, 2), or the sizes of normal ones. */
  entries: "uniform" | "narrow" | "normal";
  /** The bounds, as shares of the point's own Σvᵖ. */
  shares: number[];
}

/** Random positive entries, falling. */
export function branchInstance(
  { length, entries }: Pick<BranchParameters, "length" | "entries">,
  seed: number,
): Float64Array {
  const random = new Random(seed);
  const draws = {
    uniform: () => random.uniform(),
    narrow: () => random.uniform(1, 2),
    normal: () => Math.abs(random.normal()),
  };
  return Float64Array.from(
    { length },
    draws[checkChoice("entries", entries, ["uniform", "narrow", "normal"])],
  )
    .sort()
    .reverse();
}

/** The conjecture of §2.1 on one random point, with θ in the paper's 1000 even steps from the tangent to 0. */
export function branchShapeTrial(parameters: BranchParameters, seed: number): BranchShape {
  const { p } = parameters;
  const values = branchInstance(parameters, seed);
  const smallest = values[values.length - 1];
  const top = ballTangent(smallest, p).theta;
  const [left, right]: number[][] = [[], []];
  for (let k = 0; k <= THETA_STEPS; k++) {
    const roots = k < THETA_STEPS ? ballRoots(smallest, p, top * (1 - k / THETA_STEPS)) : [0, smallest];
    const others = lpSum(ballStationaryPoint(values, p, roots[1]).x.subarray(0, -1), p);
    left.push(others + roots[0] ** p);
    right.push(others + roots[1] ** p);
  }
  return {
    crossings: parameters.shares.map((share) =>
      signChanges(left.map((mass) => mass - share * right[THETA_STEPS])),
    ),
    inflections: signChanges(differences(differences(left))),
    rightTurns: signChanges(differences(right)),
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
