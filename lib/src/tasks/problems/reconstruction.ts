/** The door of `reconstruct`: the solver sees an operator and data of about unit size, with the best constant image taken out. */
import { InfeasibleError, unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual, EXACT_RADIUS } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import { type LinearOperator, times } from "../../linalg/operator.js";
import { pin } from "../../linalg/pinned/dense.js";
import { dot, norm, sum, type Vector } from "../../linalg/vector.js";
import type { Prior } from "../../solvers/images/prior.js";
import {
  clip,
  hasBounds,
  type ImageProblem,
  type LeastFit,
  type PixelBounds,
} from "../../solvers/images/problem.js";
import { scale } from "../../transforms/algebra.js";

/** A constant image that A shrinks to less than this share of a random one is not measured. */
const UNSEEN = 1e-11;
/** An exact fit is judged against the data without their constant, as far as the rounding of that constant allows. */
const KEPT_DIGITS = 1e-6;
/** An image that A shrinks this much more than a random one is mostly what A barely measures. */
const AMPLIFIED = 5;

export interface PosedImage {
  /** Its zero is the cheapest image within the bounds. */
  readonly problem: ImageProblem;
  /** The caller's image, from the solver's. */
  restore(x: Vector): Vector;
  /** What the caller should know of the solver's image. */
  notesOn(x: Vector): string[];
}

/** Scaling by a power of two rounds nothing. */
function powerOfTwoNear(size: number): number {
  return size > 0 ? 2 ** Math.min(1022, Math.max(-1022, Math.round(Math.log2(size)))) : 1;
}

/** Adds the constant that brings the mean as near to 0 as the bounds allow. */
function centre({ lower, upper }: PixelBounds, image: Vector): void {
  const lowest = image.reduce((least, pixel) => Math.min(least, pixel));
  const highest = image.reduce((most, pixel) => Math.max(most, pixel));
  const shift = Math.min(upper - highest, Math.max(lower - lowest, -sum(image) / image.length));
  for (let j = 0; j < image.length; j++) image[j] += shift;
}

function refusalOf(epsilon: number, { residual, proved, withinBounds }: LeastFit): InfeasibleError {
  const quantity = withinBounds ? "residual between lower and upper" : "residual";
  if (proved) return unreachableEpsilon(epsilon, residual, quantity);
  return new InfeasibleError(
    "epsilon",
    `${epsilon} is unreachable; the ${quantity} levels off at ${residual.toPrecision(4)}`,
  );
}

export function poseImage(
  given: LinearOperator,
  data: Vector,
  epsilon: number,
  prior: Prior,
  bounds: PixelBounds,
): PosedImage {
  const n = given.columns;
  const gain = powerOfTwoNear(norm(times(given, new Random(0x6a17).normals(n))) / Math.sqrt(n));
  const A = gain === 1 ? pin(given) : scale(pin(given), 1 / gain);
  const ones = times(A, new Float64Array(n).fill(1));
  const ofConstant = norm(ones) > UNSEEN * Math.sqrt(n) ? ones : undefined;
  const level = prior.ignoresMean && ofConstant ? dot(ones, data) / dot(ones, ones) / gain : 0;
  const offset = prior.ignoresMean ? Math.min(bounds.upper, Math.max(bounds.lower, level)) : 0;
  const centred = data.map((entry, i) => entry - offset * gain * (ofConstant?.[i] ?? 0));
  const size = powerOfTwoNear(norm(centred) / Math.sqrt(n));
  const unit = size / gain;
  const meanIsFree = prior.ignoresMean && !ofConstant;
  return {
    problem: {
      A,
      b: centred.map((entry) => entry / size),
      epsilon: epsilon > EXACT_RADIUS * norm(centred) ? epsilon / size : 0,
      allowed: allowedResidual(epsilon, Math.max(norm(centred), KEPT_DIGITS * norm(data))) / size,
      prior,
      ofConstant,
      lower: (bounds.lower - offset) / unit,
      upper: (bounds.upper - offset) / unit,
      refusal: (least) => refusalOf(epsilon, { ...least, residual: least.residual * size }),
    },
    restore(x) {
      const image = x.map((entry) => offset + unit * entry);
      if (meanIsFree) centre(bounds, image);
      clip(bounds, image, image);
      return image;
    },
    notesOn(x) {
      const notes: string[] = [];
      if (meanIsFree)
        notes.push(
          "A does not measure the image's mean, so it is as near to 0 as the bounds allow. Any constant may be added.",
        );
      if (!hasBounds(bounds) && norm(x) * unit * gain > AMPLIFIED * norm(centred))
        notes.push(
          "The image is mostly what A barely measures. If b is noisy, this is amplified noise: raise epsilon to the noise's norm.",
        );
      return notes;
    },
  };
}
