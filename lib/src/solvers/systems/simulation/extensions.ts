/** Starts that add poles to a fit of lower order. */
import type { Random } from "../../../core/random.js";
import { DenseMatrix } from "../../../linalg/dense.js";
import { symmetricEigen } from "../../../linalg/factor/symmetric-eigen.js";
import { dot, type Vector } from "../../../linalg/vector.js";
import { type Modes, withPole } from "./modes.js";
import type { OutputFit } from "./output-fit.js";
import { samplesOf } from "./structure.js";

/** More cover the unit disc better, for a linear fit each. */
const [SLOW_POLES, PAIRS] = [4, 6];

/** The mix of outputs in which most is left unexplained. */
function directionOf({ residuals }: OutputFit): Vector {
  const { length } = residuals;
  const products = DenseMatrix.from(length, length, (a, b) => dot(residuals[a], residuals[b]));
  const { values, vectors } = symmetricEigen(products);
  return vectors.column(values.indexOf(Math.max(...values)));
}

/** A fast pole, and others whose time constants are spread up to the record's length. */
export function withRealPoles(fit: OutputFit, random: Random): Modes[] {
  const [direction, samples] = [directionOf(fit), samplesOf(fit.problem.signals)];
  const slow = Array.from({ length: SLOW_POLES }, (_, k) => samples ** ((k + random.uniform()) / SLOW_POLES));
  const poles = [random.uniform(-0.7, 0.2), ...slow.map((time) => Math.exp(-1 / time))];
  return poles.map((real) => withPole(fit.modes, { real, imaginary: 0 }, direction));
}

/** Resonances from a few cycles in the record up to the highest frequency. */
export function withPairs(fit: OutputFit, random: Random): Modes[] {
  const [direction, samples] = [directionOf(fit), samplesOf(fit.problem.signals)];
  return Array.from({ length: PAIRS }, (_, k) => {
    const angle = Math.PI * (4 / samples) ** (((k + random.uniform()) / PAIRS) ** 1.5);
    const radius = Math.exp(-angle * random.uniform(0.05, 0.3));
    return withPole(
      fit.modes,
      { real: radius * Math.cos(angle), imaginary: radius * Math.sin(angle) },
      direction,
    );
  });
}

/** With fast poles up to `order`, so that it fits no worse than before. */
export function padded(fit: OutputFit, order: number, random: Random): Modes {
  let { modes } = fit;
  while (modes.A.rows < order) {
    const [angle, radius] = [random.uniform(0.1, 3), modes.A.rows + 1 < order ? 0.8 : 0];
    const pole = { real: radius * Math.cos(angle), imaginary: radius * Math.sin(angle) };
    modes = withPole(modes, pole, random.normals(modes.C.rows));
  }
  return modes;
}
