/** Operators made of others. None forms a matrix. */
import { InputError } from "../core/errors.js";
import { checkDimensions, checkFinite, checkInteger } from "../core/validate.js";
import { checkOperator, type OperatorTraits, ownOperator, traitsOf } from "../linalg/check-operator.js";
import {
  isMatrix,
  type OperatorInput,
  toOperator,
  toSizedVector,
  toVector,
  type VectorInput,
} from "../linalg/input.js";
import type { SparseProducts } from "../linalg/listed-products.js";
import type { LinearOperator } from "../linalg/operator.js";
import { pin } from "../linalg/pinned/dense.js";
import { addScaled, multiplyEntries, type Vector } from "../linalg/vector.js";
import { toRowList, withLengthChecks } from "./shape.js";

/** The diagonals whose entries all have one size, such as signs. They keep what is known of the columns that they scale. */
const evenDiagonals = new WeakMap<LinearOperator, Vector>();

/** A user's operator is checked on its own, since in the whole a larger part could hide its fault. */
function toPart(name: string, input: OperatorInput): LinearOperator {
  const A = toOperator(name, input);
  if (!isMatrix(A)) checkOperator(name, A);
  return pin(A);
}

function toParts(inputs: OperatorInput[]): LinearOperator[] {
  if (inputs.length === 0) throw new InputError("operators", "there must be at least one");
  return inputs.map((input, k) => toPart(`operators[${k}]`, input));
}

function mismatch(parts: LinearOperator[], k: number, other: number, rule: string): InputError {
  const shape = ({ rows, columns }: LinearOperator): string => `${rows} × ${columns}`;
  return new InputError(
    `operators[${k}]`,
    `is ${shape(parts[k])}, but operators[${other}] is ${shape(parts[other])}; ${rule}`,
  );
}

/** Without traits, a solver measures the columns itself. */
function finished(A: LinearOperator, traits?: OperatorTraits): LinearOperator {
  const checked = withLengthChecks(A);
  return traits && traits.columnSquares > 0 && traits.columnSquares < Infinity
    ? ownOperator(checked, traits)
    : checked;
}

function diagonalOf(entries: Vector): LinearOperator {
  const n = entries.length;
  const multiply = (x: Vector, out: Vector): void => multiplyEntries(entries, x, out);
  const D = finished({ rows: n, columns: n, apply: multiply, applyTransposed: multiply });
  if (entries.every((entry) => Math.abs(entry) === Math.abs(entries[0]))) evenDiagonals.set(D, entries);
  return D;
}

/** The products of A·diag(entries), for entries of one size. */
function scaledProducts(products: SparseProducts, entries: Vector): SparseProducts {
  const scaled = new Float64Array(entries.length);
  return {
    apply(count, indices, values, out) {
      for (let c = 0; c < count; c++) scaled[c] = values[c] * entries[indices[c]];
      products.apply(count, indices, scaled, out);
    },
    applyTransposed(y, level, count, indices, values) {
      const end = products.applyTransposed(y, level / Math.abs(entries[0]), count, indices, values);
      for (let c = 0; c < end; c++) values[c] *= entries[indices[c]];
      return end;
    },
  };
}

function productOf(A: LinearOperator, B: LinearOperator, traits?: OperatorTraits): LinearOperator {
  const between = new Float64Array(B.rows);
  const product: LinearOperator = {
    rows: A.rows,
    columns: B.columns,
    apply(x, out) {
      B.apply(x, between);
      A.apply(between, out);
    },
    applyTransposed(y, out) {
      A.applyTransposed(y, between);
      B.applyTransposed(between, out);
    },
  };
  return finished(product, traits);
}

function traitsOfProduct(A: LinearOperator, B: LinearOperator): OperatorTraits | undefined {
  const [known, entries] = [traitsOf(A), evenDiagonals.get(B)];
  if (!known || !entries) return undefined;
  return {
    columnSquares: known.columnSquares * entries[0] ** 2,
    sparseProducts: known.sparseProducts && scaledProducts(known.sparseProducts, entries),
  };
}

/** The entries of a vector of this length at some different indices. */
export function selection(indices: Int32Array, length: number): LinearOperator {
  return {
    rows: indices.length,
    columns: length,
    apply(x, out) {
      for (let i = 0; i < indices.length; i++) out[i] = x[indices[i]];
    },
    applyTransposed(y, out) {
      out.fill(0);
      for (let i = 0; i < indices.length; i++) out[indices[i]] = y[i];
    },
  };
}

/** The square operator that multiplies entry j by `values[j]`. */
export function diagonal(values: VectorInput): LinearOperator {
  const entries = toVector("values", values);
  if (entries.length === 0) throw new InputError("values", "is empty");
  return diagonalOf(entries);
}

export function identity(n: number): LinearOperator {
  checkDimensions("n", checkInteger("n", n, 1), n);
  const copy = (x: Vector, out: Vector): void => out.set(x);
  return finished({ rows: n, columns: n, apply: copy, applyTransposed: copy });
}

/** The product A·B·…, so the last operator acts first. */
export function compose(...operators: OperatorInput[]): LinearOperator {
  const parts = toParts(operators);
  if (parts.length === 1) return finished(parts[0], traitsOf(parts[0]));
  return parts.reduce((A, B, k) => {
    if (A.columns !== B.rows)
      throw mismatch(parts, k, k - 1, "each needs as many rows as the one before has columns");
    return productOf(A, B, traitsOfProduct(A, B));
  });
}

/** The operators one above another: each measures the same x, and their outputs follow in order. */
export function stack(...operators: OperatorInput[]): LinearOperator {
  const parts = toParts(operators);
  const { columns } = parts[0];
  const starts = [0];
  for (const [k, part] of parts.entries()) {
    if (part.columns !== columns) throw mismatch(parts, k, 0, "all need the same number of columns");
    starts.push(starts[k] + part.rows);
  }
  const rows = starts[parts.length];
  checkDimensions("operators", rows, columns);
  const term = new Float64Array(columns);
  const stacked: LinearOperator = {
    rows,
    columns,
    apply(x, out) {
      for (const [k, part] of parts.entries()) part.apply(x, out.subarray(starts[k], starts[k + 1]));
    },
    applyTransposed(y, out) {
      for (const [k, part] of parts.entries()) {
        part.applyTransposed(y.subarray(starts[k], starts[k + 1]), k === 0 ? out : term);
        if (k > 0) addScaled(1, term, out);
      }
    },
  };
  return finished(stacked);
}

/** A times a number, or with each row times its own factor. */
export function scale(A: OperatorInput, factor: number | VectorInput): LinearOperator {
  const part = toPart("A", A);
  if (typeof factor === "object")
    return productOf(diagonalOf(toSizedVector("factor", factor, part.rows, `A has ${part.rows} rows`)), part);
  const D = diagonalOf(new Float64Array(part.columns).fill(checkFinite("factor", factor)));
  return productOf(part, D, traitsOfProduct(part, D));
}

/** The given rows of A, counted from 0, in the order given. A product costs as much as one with all of A. */
export function selectRows(A: OperatorInput, rows: ArrayLike<number>): LinearOperator {
  const part = toPart("A", A);
  const chosen = toRowList(rows, part.rows);
  if (chosen.length === 0) throw new InputError("rows", "is empty");
  // The operators with traits are made of waves, whose rows each spread over all the columns.
  const known = traitsOf(part);
  const traits = known && { columnSquares: (known.columnSquares * chosen.length) / part.rows };
  return productOf(selection(chosen, part.rows), part, traits);
}
