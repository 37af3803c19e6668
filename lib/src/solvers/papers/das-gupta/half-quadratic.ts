import type { Iterate, Iterates } from "../../../core/driver.js";
import { InputError } from "../../../core/errors.js";
import { checkExponent, checkNonNegative, checkOptions, checkPositive } from "../../../core/validate.js";
import { checkedOperator, checkedSystem } from "../../../linalg/checked-system.js";
import type { OperatorInput, VectorInput } from "../../../linalg/input.js";
import { operatorNorm } from "../../../linalg/iterative.js";
import { type LinearOperator, transposedTimes } from "../../../linalg/operator.js";
import { pin } from "../../../linalg/pinned/dense.js";
import { combine, distance, dot, norm, type Vector } from "../../../linalg/vector.js";
import { proxLpInto } from "../../../prox/prox-lp.js";
import { CoupledSquares } from "./coupled-squares.js";

export interface HalfQuadraticOptions {
  /** D, the paper's φᵀ: it takes a signal to the coefficients that should be sparse. */
  analysis: OperatorInput;
  /** In (0, 1]; ½ by default. */
  p?: number;
  lambda: number;
  /** The first ζ; ‖A‖²/‖D‖² over 100 by default. */
  zeta?: number;
  /** What ζ is multiplied by at each stage; 2 by default, and 1 holds it fixed. */
  growth?: number;
}

export interface HalfQuadraticIterate extends Iterate {
  /** Close to Dx, with exact zeros. */
  readonly coefficients: Vector;
  /** The ζ of this step. */
  readonly zeta: number;
}

type Settings = Required<Pick<HalfQuadraticOptions, "p" | "lambda" | "growth">> & { zeta?: number };

const CORRECTION = { tolerance: 1e-4, maxIterations: 500 };

function* alternate(
  A: LinearOperator,
  b: Vector,
  D: LinearOperator,
  { p, lambda, growth, zeta: firstZeta }: Settings,
): Iterates<HalfQuadraticIterate> {
  const x = new Float64Array(A.columns);
  const [z, anchor, previous, image] = [0, 1, 2, 3].map(() => new Float64Array(D.rows));
  const [normA, normD] = [operatorNorm(A) || 1, operatorNorm(D) || 1];
  const gradientUnit = norm(transposedTimes(A, b)) || 1;
  const coefficientUnit = (normD * gradientUnit) / normA ** 2;
  const coupling = { operator: D, weight: firstZeta ?? (normA / normD) ** 2 / 100, target: anchor };
  const squares = new CoupledSquares([{ operator: A, weight: 1, target: b }, coupling]);

  for (let run = 0; ; run++) {
    const zeta = coupling.weight;
    coupling.target = anchor;
    squares.improve(x, CORRECTION); // (13)
    previous.set(z);
    D.apply(x, image);
    proxLpInto(image, p, lambda / zeta, z); // (14)
    const gap = distance(image, z) / coefficientUnit;
    coupling.target = z;
    const slope = norm(squares.gradient(x)) / gradientUnit;
    yield { x, coefficients: z, zeta, residual: growth === 1 ? slope : Math.max(gap, slope) };

    // The alternation is a proximal gradient step in z of length 1/ζ, which crawls without momentum.
    combine(1, z, -1, previous, previous);
    combine(1, z, -1, anchor, anchor);
    if (dot(anchor, previous) < 0) run = 0;
    if (slope <= gap && growth > 1) [coupling.weight, run] = [zeta * growth, 0];
    combine(1, z, run / (run + 3), previous, anchor);
  }
}

/**
 * Das Gupta and Kumar §3, for min ½‖Ax − b‖² + λΣ|(Dx)ᵢ|ᵖ: minimises ½‖Ax − b‖² + ½ζ‖z − Dx‖² + λΣ|zᵢ|ᵖ
 * over x and z in turn, and raises ζ whenever the gradient in x is smaller than the gap between z and Dx.
 */
export function halfQuadratic(
  A: OperatorInput,
  b: VectorInput,
  options: HalfQuadraticOptions,
): Iterates<HalfQuadraticIterate> {
  checkOptions(options, ["analysis", "p", "lambda", "zeta", "growth"]);
  const [operator, target] = checkedSystem(A, b);
  const D = checkedOperator("analysis", options.analysis);
  if (D.columns !== operator.columns) {
    throw new InputError("analysis", `has ${D.columns} columns, but A has ${operator.columns}`);
  }
  const growth = checkPositive("growth", options.growth ?? 2);
  if (growth < 1) throw new InputError("growth", `must be 1 or more, but is ${growth}`);
  return alternate(pin(operator), target, pin(D), {
    p: checkExponent(options.p),
    lambda: checkNonNegative("lambda", options.lambda),
    zeta: options.zeta === undefined ? undefined : checkPositive("zeta", options.zeta),
    growth,
  });
}
