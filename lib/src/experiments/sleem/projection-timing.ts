import { Random } from "../../core/random.js";
import { checkInteger } from "../../core/validate.js";
import { projectEpigraphInto } from "../../prox/epigraph.js";
import {
  projectByPolynomialRoots,
  type RationalExponent,
} from "../../solvers/papers/sleem/polynomial-projection.js";

export interface ProjectionTimingParameters extends RationalExponent {
  /** Entries of each vector. */
  length: number;
  /** Vectors projected. */
  repeats: number;
}

export interface ProjectionTiming {
  /** The median time for one vector by Algorithm 2. */
  polynomialSeconds: number;
  /** The median time for one vector by `projectEpigraph`. */
  directSeconds: number;
  /** The largest difference between the two in any coordinate. */
  largestDifference: number;
  /** The share of the points that lay outside the epigraph, and so needed work. */
  outsideShare: number;
}

/** Untimed vectors, during which the JIT compiles both methods. */
const WARM_UP = 5;

function median(values: Float64Array): number {
  values.sort();
  return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}

/** Times both projections, in turn, on the same vectors of standard normal x and t (after Sleem, §6.1). */
export function projectionTimingTrial(
  parameters: ProjectionTimingParameters,
  seed: number,
): ProjectionTiming {
  const { s, q } = parameters;
  const length = checkInteger("length", parameters.length, 1);
  const repeats = checkInteger("repeats", parameters.repeats, 1);
  const random = new Random(seed);
  const direct = { x: new Float64Array(length), t: new Float64Array(length) };
  const polynomialTimes = new Float64Array(repeats);
  const directTimes = new Float64Array(repeats);
  let largestDifference = 0;
  let outside = 0;
  for (let run = -WARM_UP; run < repeats; run++) {
    const x = random.normals(length);
    const t = random.normals(length);
    const start = performance.now();
    const published = projectByPolynomialRoots(x, t, { s, q });
    const middle = performance.now();
    projectEpigraphInto(x, t, s / q, direct.x, direct.t);
    const end = performance.now();
    if (run < 0) continue;
    polynomialTimes[run] = (middle - start) / 1000;
    directTimes[run] = (end - middle) / 1000;
    for (let i = 0; i < length; i++) {
      const difference = Math.max(
        Math.abs(published.x[i] - direct.x[i]),
        Math.abs(published.t[i] - direct.t[i]),
      );
      largestDifference = Math.max(largestDifference, difference);
      if (t[i] < Math.abs(x[i]) ** (s / q)) outside++;
    }
  }
  return {
    polynomialSeconds: median(polynomialTimes),
    directSeconds: median(directTimes),
    largestDifference,
    outsideShare: outside / (repeats * length),
  };
}
