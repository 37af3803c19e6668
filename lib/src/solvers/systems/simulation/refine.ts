/** Levenberg-Marquardt on A and C, with everything else eliminated (variable projection). */
import { DenseMatrix } from "../../../linalg/dense.js";
import type { Complex } from "../../../linalg/factor/general-eigen.js";
import { solveTriangle, withMoreRows } from "../../../linalg/factor/running-triangle.js";
import { residualOf } from "../../../linalg/operator.js";
import { dot, norm, type Vector } from "../../../linalg/vector.js";
import { modulus } from "../pole-cascade.js";
import { eigenvaluesOf, moved, probesOf } from "./modes.js";
import { observe } from "./observe.js";
import { fitOutputs, groupsOf, type OutputFit, stableRadius } from "./output-fit.js";
import { type Group, regress, widthOf } from "./regressors.js";
import { freeSamples, samplesOf } from "./structure.js";
import { weightsOf } from "./weighing.js";

/** More damping takes shorter and safer steps. Past the largest, no step is left that helps. */
const [FIRST_DAMPING, LEAST_DAMPING, MAX_DAMPING] = [1e-3, 1e-10, 30];
/** The step of the differences that tell how a pole moves. */
const NUDGE = 1e-8;
/** The weight of a row that holds a pole on the circle, beside rows of length 1. */
const FIRMNESS = 1e4;
/** A mean squared error below this is rounding, for signals of variance 1. */
const EXACT_ERROR = 1e-22;

/** The moduli of the poles, and their slopes along each of `size` unknowns. */
function poleSlopes({ modes }: OutputFit, size: number): { modulus: number; slopes: Vector }[] {
  const poles = eigenvaluesOf(modes.A).filter(({ imaginary }) => imaginary >= 0);
  const found = poles.map((pole) => ({ modulus: modulus(pole), slopes: new Float64Array(size) }));
  const gap = (a: Complex, b: Complex): number => Math.hypot(a.real - b.real, a.imaginary - b.imaginary);
  for (let k = 0; k < modes.A.rows * probesOf(modes).rows; k++) {
    const nudged = eigenvaluesOf(moved(modes, new Float64Array(size).fill(NUDGE, k, k + 1)).A);
    for (const [i, pole] of poles.entries()) {
      const nearest = nudged.reduce((a, b) => (gap(b, pole) < gap(a, pole) ? b : a));
      found[i].slopes[k] = (modulus(nearest) - found[i].modulus) / NUDGE;
    }
  }
  return found;
}

/** Linearises a fit. For a damping, it then gives the step, and the share of the squared error that it should remove. */
function linearised(fit: OutputFit): (damping: number) => { step: Vector; gain: number } {
  const { problem, modes } = fit;
  const [first, count] = [freeSamples(problem.structure), samplesOf(problem.signals)];
  const linear = groupsOf(problem, fit.radius);
  const probes = observe(modes.A, probesOf(modes), linear, fit.coefficients, [first, count]);
  const slopes: Group[] = [
    ...probes.map((signal) => ({ into: "states" as const, signal })),
    ...(modes.C.rows > 1 ? probes.map((signal) => ({ into: "outputs" as const, signal })) : []),
  ];
  const rows = {
    targets: fit.residuals,
    weights: weightsOf(fit.surprises),
    noises: fit.noises,
    first,
    mask: problem.mask,
  };
  const R = regress(modes, [...linear, ...slopes], rows);
  const size = slopes.reduce((total, group) => total + widthOf(group, modes), 0);
  const corner = R.rows - 1 - size;
  const lengths = new Float64Array(size).map((_, j) => norm(R.column(corner + j)));
  const own = DenseMatrix.from(
    size + 1,
    size + 1,
    (i, j) => R.get(corner + i, corner + j) / (lengths[j] ?? 1),
  );
  const target = own.column(size);
  const limit = stableRadius(problem.signals);
  let poles: ReturnType<typeof poleSlopes> | undefined;

  return (damping) => {
    let damped = withMoreRows(
      own,
      DenseMatrix.from(size + 1, size, (j, i) => (i === j ? damping : 0)),
    );
    const held = new Set<object>();
    while (true) {
      const scaled = solveTriangle(damped, damped.column(size), size);
      const step = scaled.map((entry, j) => entry / lengths[j]);
      // A pole that is on the circle, and would leave it, slides along it.
      if (problem.stable && fit.radius > 2 * limit - 1) poles ??= poleSlopes(fit, size);
      const leaving = poles?.find((pole) => !held.has(pole) && pole.modulus + dot(pole.slopes, step) > limit);
      if (!leaving) {
        const left = norm(residualOf(own, Float64Array.of(...scaled, 0), target));
        return { step, gain: Math.max(0, 1 - (left / norm(target)) ** 2) };
      }
      held.add(leaving);
      const row = leaving.slopes.map((slope, j) => slope / lengths[j]);
      const equation = Float64Array.of(...row, limit - leaving.modulus).map(
        (entry) => (FIRMNESS * entry) / norm(row),
      );
      damped = withMoreRows(damped, new DenseMatrix(size + 1, 1, equation));
    }
  };
}

const isSettled = ({ modes, errors }: OutputFit): boolean =>
  modes.A.rows === 0 || errors.every((error) => error < EXACT_ERROR);

/** The share of the squared error that the gradient says a step would remove; 0 at a local solution. */
export function stationarityOf(fit: OutputFit): number {
  return isSettled(fit) ? 0 : linearised(fit)(10 * FIRST_DAMPING).gain;
}

/** The residual is the share by which the squared error fell. */
export function* refineModes(
  start: OutputFit,
): Generator<{ fit: OutputFit; residual: number }, void, undefined> {
  // The start was weighed by another fit's noise.
  const again = fitOutputs(start.problem, start.modes, start);
  let fit = again && again.loss < start.loss ? again : start;
  let damping = FIRST_DAMPING;
  while (!isSettled(fit)) {
    const [before, stepAt] = [fit, linearised(fit)];
    while (fit === before && damping < MAX_DAMPING) {
      const { step, gain } = stepAt(damping);
      if (!(gain > 1e-12)) break;
      const trial = fitOutputs(fit.problem, moved(fit.modes, step), fit);
      const fall = trial ? 1 - Math.exp(trial.loss - fit.loss) : 0;
      if (trial && fall > 0) fit = trial;
      damping = Math.max(LEAST_DAMPING, damping * (fall > gain / 2 ? 0.2 : fall > 0 ? 2 : 6));
    }
    yield { fit, residual: 1 - Math.exp(fit.loss - before.loss) };
  }
  yield { fit, residual: 0 };
}
