import { DenseMatrix } from "../../linalg/dense.js";
import { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import {
  addScaled,
  combine,
  dot,
  gather,
  maxAbs,
  scale,
  scatter,
  type Vector,
  zerosLike,
} from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import { slopeOf } from "../shared/duality-gap.js";
import type { Engine } from "./engine.js";
import { FaceDescent } from "./face-descent.js";

/** A secant bends the loss by about this share of its size: more leaves the quadratic range, and less shows rounding. */
const BEND = 1e-9;
/** A direction flatter than this, beside its own coordinate, is taken to be this flat. */
const FLATTEST = 1e-22;
/** Each pass leaves about a secant's error of what the last one left. */
const PASSES = 4;
const HALVINGS = 30;
/** A longer jump, over the size of x, follows a direction with no minimum. The gradient steps report that. */
const FARTHEST = 1e14;

/** ½‖R·v − target‖², which is the loss near x, up to a constant, as a function of the entries v on the support. */
interface Model {
  readonly R: DenseMatrix;
  readonly target: Vector;
}

/**
 * Reads the Hessian along directions that are conjugate to each other. Read along the coordinates, its small eigenvalues
 * would be lost in the secants' error.
 */
function quadraticModel(
  loss: SmoothLoss,
  x: Vector,
  support: number[],
  squares: Vector,
  bend: number,
): Model {
  const [point, probed] = [zerosLike(x), zerosLike(x)];
  loss.gradient(x, probed);
  const gradient = gather(probed, support);
  const secant = (direction: Vector, step: number): Vector => {
    for (let t = step; ; t /= -4) {
      combine(1, x, t, scatter(direction, support, x.length), point);
      if (loss.value(point) === Infinity) continue;
      loss.gradient(point, probed);
      return gather(probed, support).map((entry, c) => (entry - gradient[c]) / t || 0);
    }
  };
  const R = new DenseMatrix(support.length, support.length);
  const found: { direction: Vector; image: Vector }[] = [];
  for (const [c, j] of support.entries()) {
    const direction = zerosLike(gradient).fill(1, c, c + 1);
    for (let pass = 0; pass < PASSES; pass++) {
      for (const [l, earlier] of found.entries()) {
        const share = dot(earlier.image, direction);
        addScaled(-share, earlier.direction, direction);
        R.set(l, c, R.get(l, c) + share);
      }
    }
    let [curvature, image] = [squares[j], direction];
    for (let guess = Infinity; curvature < 1e-3 * guess; ) {
      guess = curvature;
      image = secant(direction, Math.sqrt(bend / guess));
      curvature = Math.max(Math.abs(dot(image, direction)), 1e-8 * guess, FLATTEST * squares[j]);
    }
    // What is no curvature, as along a dependent column, must not bend the later directions.
    if (!(dot(image, direction) > curvature / 2)) image.fill(0);
    R.set(c, c, Math.sqrt(curvature));
    for (const vector of [direction, image]) scale(1 / R.get(c, c), vector);
    found.push({ direction, image });
  }
  const start = gather(x, support);
  return { R, target: gradient.map((_, c) => dot(R.row(c), start) - dot(found[c].direction, gradient)) };
}

/**
 * A Newton step on the support, for a loss known only by its gradient. True if the objective fell.
 * @param size That of the loss, and `rounding` how far its values may be off.
 */
export function secantNewtonStep(
  engine: Engine,
  support: number[],
  lambda: number,
  size: number,
  rounding: number,
): boolean {
  const { terms, x } = engine;
  const [start, objective] = [x.slice(), engine.objective(lambda)];
  const { R, target } = quadraticModel(engine.loss, x, support, engine.squares, BEND * size + 10 * rounding);
  const columns = new UnitColumns(R);
  const descent = new FaceDescent(columns, columns.norms, target);
  const entries = gather(x, support);
  descent.descend(entries, (c, entry) => slopeOf(terms, support[c], entry, lambda), terms.p === 1);
  descent.discard();
  const goal = scatter(entries, support, x.length);
  for (let k = 0; k < HALVINGS && maxAbs(goal) < FARTHEST * maxAbs(start); k++) {
    engine.moveTo(start.map((entry, j) => (k === 0 ? goal[j] : entry + (goal[j] - entry) / 2 ** k)));
    // A last step gains less than the objective can show.
    if (engine.objective(lambda) < objective + (k === 0 ? 1e-15 * size + rounding : 0)) return true;
  }
  engine.moveTo(start);
  return false;
}
