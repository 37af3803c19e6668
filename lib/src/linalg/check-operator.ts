import { InputError } from "../core/errors.js";
import { Random } from "../core/random.js";
import { checkDenseSize } from "../core/validate.js";
import { isMatrix, type Matrix, toDense } from "./input.js";
import type { SparseProducts } from "./listed-products.js";
import { type LinearOperator, times, transposedTimes } from "./operator.js";
import { dot, norm } from "./vector.js";

/** Loose enough for an operator that computes in single precision. */
const ADJOINT_TOLERANCE = 1e-6;

/** What the library knows about one of its own operators. */
export interface OperatorTraits {
  /** About the squared norm of each column. */
  readonly columnSquares: number;
  readonly sparseProducts?: SparseProducts;
}

const ownOperators = new WeakMap<LinearOperator, OperatorTraits>();

/** Marks one of the library's operators, whose adjoint needs no check. */
export function ownOperator(A: LinearOperator, traits: OperatorTraits): LinearOperator {
  ownOperators.set(Object.freeze(A), traits);
  return A;
}

export function traitsOf(A: LinearOperator): OperatorTraits | undefined {
  return ownOperators.get(A);
}

/** Checks ⟨Ax, y⟩ = ⟨x, Aᵀy⟩ for a user's operator. With y near Ax, even a slightly wrong scale shows. */
export function checkOperator(name: string, A: LinearOperator): void {
  if (ownOperators.has(A)) return;
  const random = new Random();
  const x = random.normals(A.columns);
  const image = times(A, x);
  const size = norm(image);
  if (!Number.isFinite(size)) throw new InputError(name, "apply gave NaN or an infinite value");
  const y = image.map((entry) => (size > 0 ? entry / size : 0) + random.normal() / Math.sqrt(A.rows));
  const back = transposedTimes(A, y);
  if (!Number.isFinite(norm(back)))
    throw new InputError(name, "applyTransposed gave NaN or an infinite value");
  const forward = dot(image, y);
  const backward = dot(x, back);
  if (Math.abs(forward - backward) > ADJOINT_TOLERANCE * (size + norm(back))) {
    throw new InputError(
      name,
      `applyTransposed is not the adjoint of apply: ⟨Ax, y⟩ = ${forward.toPrecision(6)}, but ⟨x, Aᵀy⟩ = ${backward.toPrecision(6)}`,
    );
  }
}

/** The entries of `A`. A user's operator is checked, and then applied to every unit vector. */
export function toEntries(name: string, A: LinearOperator): Matrix {
  if (isMatrix(A)) return A;
  checkDenseSize(name, A.rows, A.columns);
  checkOperator(name, A);
  return toDense(A);
}
