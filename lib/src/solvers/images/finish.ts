/** A splitting meets its constraints, and has its zeros, only in the limit. This makes both exact. */
import type { Budget } from "../../core/driver.js";
import { type LinearOperator, residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { addScaled, norm, type Vector } from "../../linalg/vector.js";
import { nearestWithin } from "../../sets/nearest-fit.js";
import { identity } from "../../transforms/algebra.js";
import { clip, type ImageProblem } from "./problem.js";

/** Each round holds the pixels that the last one pushed out of bounds. */
const ROUNDS = 12;
/** The point need only be feasible and near, not the nearest. */
const NEARNESS = 1e-2;

export class Effort {
  /** The least-squares steps of all the solves so far. */
  spent = 0;

  /** @param maxSteps For each solve. */
  constructor(
    readonly maxSteps: number,
    readonly budget: Budget,
  ) {}
}

/** A on the combinations of `images`, without the pixels that are held. */
function onMovable(
  A: LinearOperator,
  images: LinearOperator,
  held: readonly number[],
): [LinearOperator, (levels: Vector) => Vector] {
  const image = new Float64Array(A.columns);
  const imageOf = (levels: Vector): Vector => {
    images.apply(levels, image);
    for (const j of held) image[j] = 0;
    return image;
  };
  const restricted: LinearOperator = {
    rows: A.rows,
    columns: images.columns,
    apply: (levels, out) => A.apply(imageOf(levels), out),
    applyTransposed(y, out) {
      A.applyTransposed(y, image);
      for (const j of held) image[j] = 0;
      images.applyTransposed(image, out);
    },
  };
  return [restricted, imageOf];
}

export interface Finished {
  readonly x: Vector;
  readonly residual: number;
  readonly feasible: boolean;
}

/** A point within the bounds near `point`, moved along `images` until it meets the data's bound, if that can be done. */
export function feasibleNear(
  problem: ImageProblem,
  point: Vector,
  effort: Effort,
  images: LinearOperator = identity(point.length),
): Finished {
  const { A, b, epsilon, allowed, lower, upper } = problem;
  const x = times(images, transposedTimes(images, point));
  for (let round = 0, stuck = false; ; round++) {
    clip(problem, x, x);
    const error = residualOf(A, x, b);
    const residual = norm(error);
    if (residual <= allowed || stuck || round === ROUNDS)
      return { x, residual, feasible: residual <= allowed };
    const held: number[] = [];
    for (let j = 0; j < x.length; j++) if (x[j] === lower || x[j] === upper) held.push(j);
    const [restricted, imageOf] = onMovable(A, images, held);
    const rest = new Float64Array(images.columns);
    const move = nearestWithin(restricted, error, Math.max(epsilon, allowed / 100), rest, {
      ...effort,
      tolerance: NEARNESS,
    });
    effort.spent += move.steps;
    addScaled(-1, imageOf(move.x), x);
    stuck = !(move.residual <= allowed);
  }
}
