import { conclude, type Ending, missedBound } from "../core/certificate.js";
import { Budget, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InfeasibleError, InputError } from "../core/errors.js";
import { allowedResidual } from "../core/feasibility.js";
import {
  checkChoice,
  checkExponent,
  checkFinite,
  checkInteger,
  checkNonNegative,
  checkOptions,
} from "../core/validate.js";
import { checkedSystem } from "../linalg/checked-system.js";
import { DenseMatrix } from "../linalg/dense.js";
import type { OperatorInput, VectorInput } from "../linalg/input.js";
import { residualOf } from "../linalg/operator.js";
import { lpSum, maxAbs, norm, type Vector } from "../linalg/vector.js";
import { sparsestImage } from "../solvers/images/auto.js";
import { gradientPrior } from "../solvers/images/gradient-prior.js";
import { type Prior, sizesOf } from "../solvers/images/prior.js";
import type { PixelBounds } from "../solvers/images/problem.js";
import { waveletPrior } from "../solvers/images/wavelet-prior.js";
import type { WaveletOptions } from "../transforms/wavelet.js";
import { presented } from "./presentation/presented.js";
import { poseImage } from "./problems/reconstruction.js";

export interface ReconstructOptions extends RunOptions, WaveletOptions {
  /** The image's size; A has a column for each pixel, row by row. Either gives the other. One row is a signal. */
  rows?: number;
  columns?: number;
  /** The exponent, in (0, 1]. Left out, it is ½, or 1 if the image proves not to be sparse. */
  p?: number;
  /** The bound on ‖Ax − b‖. Default 0. For noise of deviation σ on m measurements, it is about σ√m. */
  epsilon?: number;
  /** What is sparse. Default `"gradient"`. */
  prior?: "gradient" | "wavelet";
  /** Bounds on every pixel. */
  lower?: number;
  upper?: number;
}

export interface ReconstructResult extends Ending {
  image: DenseMatrix;
  /** ‖Ax − b‖ */
  residual: number;
  /** Σ|∇x|ᵖ, or the same over the wavelet coefficients. */
  objective: number;
  /** The exponent, as given or chosen. */
  p: number;
  /** What was chosen for you, and what to beware of. */
  notes: string[];
}

const OPTIONS = [
  "rows",
  "columns",
  "p",
  "epsilon",
  "prior",
  "lower",
  "upper",
  "vanishingMoments",
  "levels",
  ...RUN_OPTIONS,
];
const MOST_ITERATIONS = 20_000;
const NOT_SPARSE =
  "No sparse image was found, as for a photograph or too few measurements. So p is 1, which then comes closer than ½.";

function checkShape(options: ReconstructOptions, pixels: number): [rows: number, columns: number] {
  const [rows, columns] = (["rows", "columns"] as const).map((name) =>
    options[name] === undefined ? undefined : checkInteger(name, options[name], 1),
  );
  if (rows && columns) {
    if (rows * columns === pixels) return [rows, columns];
    throw new InputError(
      "rows",
      `an image of ${rows} × ${columns} has ${rows * columns} pixels, but A has ${pixels} columns`,
    );
  }
  const side = rows ?? columns;
  if (!side)
    throw new InputError("rows", `is needed, to make an image of A's ${pixels} columns; give 1 for a signal`);
  if (pixels % side !== 0)
    throw new InputError(rows ? "rows" : "columns", `${side} does not divide A's ${pixels} columns`);
  return rows ? [side, pixels / side] : [pixels / side, side];
}

function checkBounds({ lower = -Infinity, upper = Infinity }: ReconstructOptions): PixelBounds {
  if (lower !== -Infinity) checkFinite("lower", lower);
  if (upper !== Infinity) checkFinite("upper", upper);
  if (lower > upper) throw new InfeasibleError("lower", `is ${lower}, above the upper bound ${upper}`);
  return { lower, upper };
}

function checkPrior(options: ReconstructOptions, rows: number, columns: number): Prior {
  const { prior = "gradient", vanishingMoments, levels } = options;
  if (checkChoice("prior", prior, ["gradient", "wavelet"]) === "wavelet")
    return waveletPrior(rows, columns, { vanishingMoments, levels });
  for (const name of ["vanishingMoments", "levels"] as const)
    if (options[name] !== undefined) throw new InputError(name, 'applies only to the prior "wavelet"');
  return gradientPrior(rows, columns);
}

function objectiveOf(prior: Prior, x: Vector, p: number): number {
  const unit = maxAbs(x) || 1;
  const sizes = sizesOf(
    prior,
    x.map((pixel) => pixel / unit),
  );
  // A transform leaves rounding errors in place of zeros, and a small p would make much of them.
  return (
    unit ** p *
    lpSum(
      sizes.map((size) => (size > 1e-14 ? size : 0)),
      p,
    )
  );
}

/** The image with the sparsest gradient, or wavelet transform, among those with ‖Ax − b‖ ≤ ε. */
export function reconstruct(
  A: OperatorInput,
  b: VectorInput,
  options: ReconstructOptions,
): ReconstructResult {
  checkOptions(options ?? {}, OPTIONS);
  const [operator, data] = checkedSystem(A, b);
  const [rows, columns] = checkShape(options ?? {}, operator.columns);
  const asked = options.p === undefined ? undefined : checkExponent(options.p);
  const epsilon = checkNonNegative("epsilon", options.epsilon ?? 0);
  const prior = checkPrior(options, rows, columns);
  const budget = new Budget(options, MOST_ITERATIONS);
  const { problem, restore, notesOn } = poseImage(operator, data, epsilon, prior, checkBounds(options));
  budget.present = restore;
  const { x, p, finished, certificate } = sparsestImage(problem, asked, budget);
  const pixels = restore(x);
  const residual = norm(residualOf(operator, pixels, data));
  const fault = certificate.fault ?? missedBound(residual, allowedResidual(epsilon, norm(data)));
  return presented({
    image: new DenseMatrix(rows, columns, pixels),
    residual,
    objective: objectiveOf(prior, pixels, p),
    p,
    notes: [...notesOn(x), ...(asked === undefined && p === 1 ? [NOT_SPARSE] : [])],
    ...conclude(budget, finished, { ...certificate, fault }),
  });
}
