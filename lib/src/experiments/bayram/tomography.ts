import type { Status } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import { type LinearOperator, times } from "../../linalg/operator.js";
import { addScaled, distance, norm, type Vector } from "../../linalg/vector.js";
import { ball } from "../../sets/ball.js";
import { type ConvexSet, isInside } from "../../sets/convex-set.js";
import { radonData } from "../../sets/group-sums.js";
import { through } from "../../sets/through.js";
import { bayram } from "../../solvers/papers/bayram/bayram.js";
import { spingarn, spingarnOnNorm } from "../../solvers/papers/bayram/spingarn.js";
import { minimizeNorm } from "../../tasks/minimize-norm.js";
import { inverse } from "../../transforms/inverse.js";
import { radon } from "../../transforms/radon.js";
import { wavelet2d } from "../../transforms/wavelet.js";
import type { Problem } from "../sparse-instances.js";
import { sheppLogan } from "./phantom.js";

export interface PhantomShape {
  size: number;
  angles: number;
  sigma: number;
}

export interface PhantomInstance {
  clean: Float64Array;
  noisy: Float64Array;
  /** From db3 coefficients to the image. */
  synthesis: LinearOperator;
  /** Of coefficients: one for each angle, then the ball around the noisy image. */
  sets: ConvexSet[];
}

/** Bayram's (32) and (33). */
export function phantomInstance({ size, angles, sigma }: PhantomShape, random: Random): PhantomInstance {
  const clean = sheppLogan(size).data;
  const noisy = random.normals(clean.length, sigma);
  addScaled(1, clean, noisy);
  const synthesis = inverse(wavelet2d(size, size, { vanishingMoments: 3 }));
  const lineSums = radon(size, size, angles);
  const images = [...radonData(lineSums, times(lineSums, clean)), ball(noisy, sigma * size)];
  return { clean, noisy, synthesis, sets: images.map((set) => through(synthesis, set)) };
}

export interface PhantomOutcome {
  x: Float64Array;
  image: Float64Array;
  rmse: number;
  nonzeros: number;
  feasible: boolean;
  status: Status;
  iterations: number;
}

export function phantomTrial(
  parameters: PhantomShape & { p: number; tolerance: number },
  seed: number,
): PhantomOutcome {
  const { clean, synthesis, sets } = phantomInstance(parameters, new Random(seed));
  const { x, support, status, iterations } = minimizeNorm(sets, {
    p: parameters.p,
    tolerance: parameters.tolerance,
  });
  const image = times(synthesis, x);
  const rmse = distance(image, clean) / parameters.size;
  return {
    x,
    image,
    rmse,
    nonzeros: support.length,
    feasible: sets.every((set) => isInside(set, x)),
    status,
    iterations,
  };
}

export interface ConvergenceParameters extends PhantomShape {
  p: number;
  /** `"bayram-dual"` reads the primal point off the dual one by Proposition 1, as the paper does. `"spingarn-norm"` is Algorithm 4 as printed. */
  method: "bayram" | "bayram-dual" | "spingarn" | "spingarn-norm" | "auto";
  step: number;
  /** The iterations at which to measure, rising. */
  at: number[];
  /** Without it, `toSolution` is empty. */
  solution?: Float64Array;
}

export interface ConvergenceOutcome {
  /** To the method's own last point, as in the paper. */
  toLimit: number[];
  toSolution: number[];
  /** The last point as an image, and its error against the phantom. */
  image: Float64Array;
  rmse: number;
}

const PUBLISHED = { bayram, "bayram-dual": bayram, spingarn, "spingarn-norm": spingarnOnNorm };

/**
 * An instance of Bayram's Figs. 1 and 2. An answer is the coefficients at each iteration of interest. Each distance is
 * divided by the norm of the point it is measured to.
 */
export function phantomProblem(
  parameters: PhantomShape & Pick<ConvergenceParameters, "solution">,
  seed: number,
): Problem<PhantomInstance, Vector[], ConvergenceOutcome> {
  const instance = phantomInstance(parameters, new Random(seed));
  const score = (points: Vector[]): ConvergenceOutcome => {
    const distancesTo = (target: Vector): number[] =>
      points.map((point) => distance(point, target) / norm(target));
    const last = points[points.length - 1];
    const image = times(instance.synthesis, last);
    return {
      toLimit: distancesTo(last),
      toSolution: parameters.solution ? distancesTo(parameters.solution) : [],
      image,
      rmse: distance(image, instance.clean) / parameters.size,
    };
  };
  return { ...instance, score };
}

/** Bayram's Fig. 2. */
export function convergenceTrial(parameters: ConvergenceParameters, seed: number): ConvergenceOutcome {
  const { p, method, step, at } = parameters;
  const total = Math.max(...at);
  const { sets, score } = phantomProblem(parameters, seed);
  const points: Vector[] = [];
  let iteration = 0;
  const record = (point: () => Vector): void => {
    if (at.includes(++iteration)) points.push(point());
  };
  if (method === "auto")
    minimizeNorm(sets, {
      p,
      tolerance: Number.MIN_VALUE,
      maxIterations: total,
      onIteration: ({ x }) => record(() => x.slice()),
    });
  else {
    for (const iterate of PUBLISHED[method](sets, { p, step })) {
      const primal = (dual: Vector): Vector =>
        dual.map((z) => -Math.sign(z) * Math.abs(step * z) ** (1 / (p - 1)));
      record(() =>
        method === "bayram-dual" && "dual" in iterate ? primal(iterate.dual as Vector) : iterate.x.slice(),
      );
      if (iteration === total) break;
    }
  }
  return score(at.map((_, k) => points[Math.min(k, points.length - 1)]));
}
