import type { Iterate, Iterates } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Complex } from "../../linalg/factor/general-eigen.js";
import { leastSquares } from "../../linalg/factor/qr.js";
import { residualOf, transposedTimes } from "../../linalg/operator.js";
import { multiply } from "../../linalg/products.js";
import { norm, scale, type Vector } from "../../linalg/vector.js";
import { modulus, polesOf, type Section, sectionsOf, sensitivities, stateResponses } from "./pole-cascade.js";

/** The error of a response x = (h₁, h₂, …) is ‖A·x − b‖. */
export interface Regression {
  readonly A: DenseMatrix;
  readonly b: Vector;
}

/** The response x = Σ weights·states of a cascade. */
export interface PoleFit {
  readonly sections: readonly Section[];
  readonly states: DenseMatrix;
  readonly weights: Vector;
  readonly x: Vector;
  readonly error: number;
}

/** More damping takes shorter and safer steps. Past the largest, no step is left that helps. */
const FIRST_DAMPING = 1e-2;
const LEAST_DAMPING = 1e-12;
const MAX_DAMPING = 1e3;
/** No state's response may be larger, so that the output weights stay far from underflow. */
const MAX_RESPONSE = 1e100;

/** What the data see of each row of `responses`, after scaling the rows to unit length. */
function observe(A: DenseMatrix, responses: DenseMatrix): { seen: DenseMatrix; lengths: Vector } {
  const unit = responses.clone();
  const lengths = new Float64Array(unit.rows).map((_, i) => norm(unit.row(i)) || 1);
  for (let i = 0; i < unit.rows; i++) scale(1 / lengths[i], unit.row(i));
  return { seen: multiply(A, unit, { transposeRight: true }), lengths };
}

export function withWeights(
  { A, b }: Regression,
  { sections, states }: Pick<PoleFit, "sections" | "states">,
  weights: Vector,
): PoleFit {
  const x = transposedTimes(states, weights);
  return { sections, states, weights, x, error: norm(residualOf(A, x, b)) };
}

/** The best response with these poles, by linear least squares. Its error is infinite if they overflow. */
export function fitWeights(regression: Regression, poles: readonly Complex[]): PoleFit {
  const { A, b } = regression;
  const sections = sectionsOf(poles, A.columns);
  const states = stateResponses(sections, A.columns);
  const none = new Float64Array(states.rows);
  if (poles.length === 0) return withWeights(regression, { sections, states }, none);
  if (states.rows !== poles.length || !(norm(states.data) < MAX_RESPONSE)) {
    return { sections, states, weights: none, x: new Float64Array(A.columns), error: Infinity };
  }
  const { seen, lengths } = observe(A, states);
  return withWeights(
    regression,
    { sections, states },
    leastSquares(seen, b).map((weight, i) => weight / lengths[i]),
  );
}

export function isStable(poles: readonly Complex[]): boolean {
  return poles.every((pole) => modulus(pole) < 1);
}

/** Linearises the fit, and returns the poles after a Gauss-Newton step as a function of its damping. */
function stepper(
  { A, b }: Regression,
  { sections, states, weights, x }: PoleFit,
): (damping: number) => Complex[] {
  const order = states.rows;
  const basis = observe(A, states).seen;
  const { seen: slopes, lengths } = observe(A, sensitivities(sections, states, weights));
  const system = new DenseMatrix(A.rows + order, 2 * order);
  for (let i = 0; i < A.rows; i++) {
    system.data.set(basis.row(i), 2 * order * i);
    system.data.set(slopes.row(i), 2 * order * i + order);
  }
  const target = new Float64Array(system.rows);
  target.set(residualOf(A, x, b));
  const size = norm(slopes.data) / Math.sqrt(order);
  return (damping) => {
    for (let j = 0; j < order; j++) system.set(A.rows + j, order + j, damping * size);
    const step = leastSquares(system, target)
      .subarray(order)
      .map((entry, j) => entry / lengths[j]);
    let j = 0;
    return polesOf(
      sections.map(({ denominator, chained }) => ({
        denominator: denominator.map((a) => a + step[j++]),
        chained,
      })),
    );
  };
}

/**
 * Levenberg-Marquardt on the poles, with the weights eliminated (variable projection). The residual is the share by
 * which the error fell. With `stable`, no step leaves the unit circle.
 */
export function* refinePoles(
  regression: Regression,
  start: PoleFit,
  stable: boolean,
): Iterates<Iterate & { fit: PoleFit }> {
  let fit = start;
  let damping = FIRST_DAMPING;
  while (fit.states.rows > 0 && fit.error > 0 && fit.error < Infinity) {
    const step = stepper(regression, fit);
    const before = fit.error;
    while (fit.error === before && damping < MAX_DAMPING) {
      const poles = step(damping);
      const trial = stable && !isStable(poles) ? fit : fitWeights(regression, poles);
      if (trial.error < before) [fit, damping] = [trial, Math.max(damping / 4, LEAST_DAMPING)];
      else damping *= 5;
    }
    yield { x: fit.x, fit, residual: 1 - fit.error / before };
  }
  yield { x: fit.x, fit, residual: 0 };
}
