import type { Iterates } from "../core/driver.js";
import { checkNonNegative, checkOptions } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { type Svd, svd } from "../linalg/factor/svd.js";
import { conjugateGradient } from "../linalg/iterative.js";
import { truncateAt } from "../linalg/low-rank.js";
import type { ObservationsInput } from "../linalg/observations.js";
import { multiply } from "../linalg/products.js";
import { addScaled, combine, relativeChange, type Vector, zerosLike } from "../linalg/vector.js";
import { CompletionProblem, checkExponentOrZero } from "./completion-problem.js";

const SMALLEST_SMOOTHING = 1e-15;
/** A singular value counts once it is this far above the smoothing. */
const MARGIN = 1e-10;
const INNER = { tolerance: 1e-5, maxIterations: 200 };

export interface MatrixIrlsOptions {
  rank: number;
  /** In [0, 1]; 0 unless told. */
  p?: number;
  /** Above 0, the misfit is penalised by 1/λ; at 0, the default, the observations are matched. */
  lambda?: number;
}

/**
 * The matrices U·Γ₁·Vᵀ + U·Γ₂ᵀ + Γ₃·Vᵀ with VᵀΓ₂ = 0 and UᵀΓ₃ = 0.
 * Their coordinates are Γ₁, Γ₂ and Γ₃ stacked, so the column of each says which singular value it goes with.
 */
function tangentSpace({ U, V }: Svd) {
  const k = U.columns;
  const [left, right] = [new DenseMatrix(U.rows, 2 * k), new DenseMatrix(V.rows, 2 * k)];
  const [tall, wide] = [U.clone(), V.clone()];
  const parts = (gamma: Vector) => ({
    core: new DenseMatrix(k, k, gamma.subarray(0, k * k)),
    ofRows: new DenseMatrix(V.rows, k, gamma.subarray(k * k, k * (k + V.rows))),
    ofColumns: new DenseMatrix(U.rows, k, gamma.subarray(k * (k + V.rows))),
  });
  const place = ({ rows, data }: DenseMatrix, pair: DenseMatrix, offset: number) => {
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < k; j++) pair.data[2 * k * i + offset + j] = data[k * i + j];
  };
  place(U, left, 0);
  place(V, right, k);
  return {
    dimension: k * (k + U.rows + V.rows),
    expand(gamma: Vector, out: DenseMatrix): void {
      const { core, ofRows, ofColumns } = parts(gamma);
      addScaled(1, ofRows.data, multiply(V, core, { transposeRight: true, out: wide }).data);
      place(ofColumns, left, k);
      place(wide, right, 0);
      multiply(left, right, { transposeRight: true, out });
    },
    coordinates(Z: DenseMatrix, gamma: Vector): void {
      const { core, ofRows, ofColumns } = parts(gamma);
      multiply(Z, U, { transposeLeft: true, out: ofRows });
      multiply(Z, V, { out: ofColumns });
      multiply(U, ofColumns, { transposeLeft: true, out: core });
      addScaled(-1, multiply(V, core, { transposeRight: true, out: wide }).data, ofRows.data);
      addScaled(-1, multiply(U, core, { out: tall }).data, ofColumns.data);
    },
  };
}

/** h/(1 − h), for the weight h of a pair of singular values given in units of the smoothing. */
function weightOdds(a: number, b: number, p: number): number {
  const logInverse =
    p === 0
      ? Math.log(a * b)
      : ((2 - p) / p) * Math.log1p((Math.expm1(p * Math.log(a)) + Math.expm1(p * Math.log(b))) / 2);
  return 1 / Math.expm1(logInverse);
}

/** The weighted least-squares step, by conjugate gradients in the tangent space. It overwrites X. */
function reweightedStep(
  problem: CompletionProblem,
  X: DenseMatrix,
  leading: Svd,
  smoothing: number,
  p: number,
  softness: number,
): void {
  const { places, filled } = problem;
  const space = tangentSpace(leading);
  const k = leading.values.length;
  const ratios = leading.values.map((value) => value / smoothing);
  const againstTail = ratios.map((ratio) => weightOdds(ratio, 1, p));
  const diagonal = new Float64Array(space.dimension).map(
    (_, at) =>
      softness *
      (at < k * k ? weightOdds(ratios[Math.floor(at / k)], ratios[at % k], p) : againstTail[at % k]),
  );
  const [gamma, target, image] = [zerosLike(diagonal), zerosLike(diagonal), zerosLike(diagonal)];
  const masked = filled.clone();
  space.coordinates(X, gamma);
  const apply = (direction: Vector, out: Vector) => {
    space.expand(direction, X);
    for (let at = 0; at < places.length; at++) masked.data[places[at]] = X.data[places[at]];
    space.coordinates(masked, out);
    for (let at = 0; at < out.length; at++) out[at] += diagonal[at] * direction[at];
  };
  const precondition = (residual: Vector, out: Vector) => {
    for (let at = 0; at < out.length; at++) out[at] = residual[at] / (1 + diagonal[at]);
  };
  // Solving for the correction makes the tolerance relative to the starting residual.
  space.coordinates(filled, target);
  apply(gamma, image);
  combine(1, target, -1, image, target);
  addScaled(1, conjugateGradient(apply, target, { ...INNER, precondition }).x, gamma);
  space.expand(gamma, X);
  problem.restore(X, 1 / softness);
}

function* iterate(problem: CompletionProblem, rank: number, p: number, lambda: number): Iterates {
  const X = problem.filled.clone();
  const previous = zerosLike(X.data);
  let smoothing = Infinity;
  for (;;) {
    const decomposition = svd(X);
    smoothing = Math.min(smoothing, problem.smoothingFor(decomposition.values[rank], p));
    const leading = truncateAt(decomposition, smoothing + MARGIN);
    if (smoothing <= SMALLEST_SMOOTHING || leading.values.length === 0) break;
    previous.set(X.data);
    reweightedStep(problem, X, leading, smoothing, p, 1 + lambda / smoothing ** (2 - p));
    yield { x: X.data, residual: relativeChange(X.data, previous) };
  }
  yield { x: X.data, residual: 0 };
}

/** MatrixIRLS (Kümmerle and Mayrink Verdun). The residual is the relative change; they stop at 1e-9 or 200 steps. */
export function matrixIrls(M: ObservationsInput, options: MatrixIrlsOptions): Iterates {
  checkOptions(options, ["rank", "p", "lambda"]);
  const { rank, p = 0, lambda = 0 } = options;
  const problem = new CompletionProblem(M);
  return iterate(
    problem,
    problem.checkRank(rank),
    checkExponentOrZero(p),
    checkNonNegative("lambda", lambda),
  );
}
