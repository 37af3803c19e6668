import { addScaled, type Vector } from "./vector.js";

/** A linear map known only through its products. `out` is never the input, and is overwritten. */
export interface LinearOperator {
  readonly rows: number;
  readonly columns: number;
  /** out ← A·x */
  apply(x: Vector, out: Vector): void;
  /** out ← Aᵀ·y */
  applyTransposed(y: Vector, out: Vector): void;
}

/** A·x as a new vector. */
export function times(A: LinearOperator, x: Vector): Vector {
  const out = new Float64Array(A.rows);
  A.apply(x, out);
  return out;
}

/** Aᵀ·y as a new vector. */
export function transposedTimes(A: LinearOperator, y: Vector): Vector {
  const out = new Float64Array(A.columns);
  A.applyTransposed(y, out);
  return out;
}

/** A·x − b, written into `out`. */
export function residualOf(
  A: LinearOperator,
  x: Vector,
  b: Vector,
  out: Vector = new Float64Array(A.rows),
): Vector {
  A.apply(x, out);
  addScaled(-1, b, out);
  return out;
}

/** Aᵀ, sharing A's storage. */
export function adjointOf(A: LinearOperator): LinearOperator {
  return {
    rows: A.columns,
    columns: A.rows,
    apply: (x, out) => A.applyTransposed(x, out),
    applyTransposed: (y, out) => A.apply(y, out),
  };
}

/** The chosen columns of A, each times its entry of `scales`. */
export function onColumns(A: LinearOperator, chosen: ArrayLike<number>, scales?: Vector): LinearOperator {
  const whole = new Float64Array(A.columns);
  return {
    rows: A.rows,
    columns: chosen.length,
    apply(x, out) {
      whole.fill(0);
      for (let k = 0; k < chosen.length; k++) whole[chosen[k]] = scales ? scales[k] * x[k] : x[k];
      A.apply(whole, out);
    },
    applyTransposed(y, out) {
      A.applyTransposed(y, whole);
      for (let k = 0; k < chosen.length; k++)
        out[k] = scales ? scales[k] * whole[chosen[k]] : whole[chosen[k]];
    },
  };
}
