import type { Iterate, Iterates } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkNonNegative } from "../core/validate.js";
import { DenseMatrix } from "../linalg/dense.js";
import { symmetricEigen } from "../linalg/factor/symmetric-eigen.js";
import { type MatrixInput, toDense, toMatrix } from "../linalg/input.js";
import { multiply } from "../linalg/products.js";
import { combine, copy, distance, sum, type Vector, zerosLike } from "../linalg/vector.js";
import { soft } from "../prox/prox-lp.js";

const INNER_STEPS = 100;
const SETTLED = 1e-6;
/** The most by which smoothing changes the largest eigenvalue. */
const SMOOTHING = 0.005;

export interface NaikalIterate extends Iterate {
  /** λmax(Σ + U), which tends to the relaxation's value. */
  readonly value: number;
}

/**
 * Naikal, Yang and Sastry's ℓ1 sparse PCA: min λmax(Σ + U) with |Uᵢⱼ| ≤ ρ, by an augmented Lagrangian. An
 * iteration is one update of the multiplier, and `x` is the top eigenvector of Σ + U, whose zeros are only
 * approximate. Σ and ρ are first divided by λmax(Σ), the scale that the authors' constants suit.
 */
export function* naikalPca(covariance: MatrixInput, { rho }: { rho: number }): Iterates<NaikalIterate> {
  checkNonNegative("rho", rho);
  const given = toDense(toMatrix("covariance", covariance));
  const n = given.rows;
  if (given.columns !== n)
    throw new InputError("covariance", `must be square, but is ${n} × ${given.columns}`);
  const { values, vectors } = symmetricEigen(given);
  const unit = values[0];
  if (!(unit > 0)) throw new InputError("covariance", "has no positive eigenvalue");
  const [box, mu] = [rho / unit, SMOOTHING / Math.log(Math.max(n, 2))];
  const U = DenseMatrix.from(n, n, (i, j) => vectors.get(i, 0) * vectors.get(j, 0)).data;
  const [Y, ahead, trial] = [zerosLike(U), zerosLike(U), zerosLike(U)];
  const [shifted, gradient] = [new DenseMatrix(n, n), new DenseMatrix(n, n)];
  let c = 1;

  function spectrum(at: Vector) {
    combine(1 / unit, given.data, 1, at, shifted.data);
    return symmetricEigen(shifted);
  }

  /** μ·log tr exp((Σ + U)/μ) + (c/2)‖soft(U + Y/c, ρ)‖² */
  function lagrangian(at: Vector, withGradient: boolean): number {
    const { values: e, vectors: Q } = spectrum(at);
    const weights = e.map((value) => Math.exp((value - e[0]) / mu));
    const total = sum(weights);
    if (withGradient) {
      const counted = weights.filter((weight) => weight > Number.EPSILON).length;
      const root = DenseMatrix.from(n, counted, (i, k) => Q.get(i, k) * Math.sqrt(weights[k] / total));
      multiply(root, root, { transposeRight: true, out: gradient });
    }
    let value = e[0] + mu * Math.log(total);
    for (let k = 0; k < at.length; k++) {
      const outside = soft(at[k] + Y[k] / c, box);
      value += (c / 2) * outside * outside;
      if (withGradient) gradient.data[k] += c * outside;
    }
    return value;
  }

  /** Nesterov's method. Halving ends at 1/(1/μ + c), a step that always descends. */
  function minimiseLagrangian(): void {
    ahead.set(U);
    for (let k = 0, step = 1 / c, change = Infinity; k < INNER_STEPS && change >= SETTLED; k++) {
      const value = lagrangian(ahead, true);
      for (; ; step /= 2) {
        combine(1, ahead, -step, gradient.data, trial);
        if (step <= 1 / (1 / mu + c)) break;
        if (lagrangian(trial, false) <= value - distance(trial, ahead) ** 2 / (2 * step)) break;
      }
      change = distance(trial, U);
      combine(1 + k / (k + 3), trial, -k / (k + 3), U, ahead);
      U.set(trial);
    }
  }

  for (; ; c *= 2) {
    const before = copy(U);
    minimiseLagrangian();
    for (let k = 0; k < U.length; k++) Y[k] = c * soft(U[k] + Y[k] / c, box);
    const top = spectrum(U);
    yield { x: top.vectors.column(0), value: unit * top.values[0], residual: distance(U, before) };
  }
}
