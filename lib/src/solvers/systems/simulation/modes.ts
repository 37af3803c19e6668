/** The A and C of a system. Once they are fixed, its output is linear in everything else. */
import { DenseMatrix } from "../../../linalg/dense.js";
import { type Complex, eigenvalues } from "../../../linalg/factor/general-eigen.js";
import { ridgeTriangle, solveTriangle, withMoreRows } from "../../../linalg/factor/running-triangle.js";
import { multiply } from "../../../linalg/products.js";
import { maxAbs, type Vector } from "../../../linalg/vector.js";
import { modulus } from "../pole-cascade.js";

export interface Modes {
  readonly A: DenseMatrix;
  readonly C: DenseMatrix;
}

/** Keeps a state that no output sees from making the change of basis singular. */
const FAINTEST = 1e-6;
/** The horizon stops doubling once the powers of A have died out, or grown so far that the basis would lose digits. */
const [DIED_OUT, GROWN] = [1e-2, 1e4];

export const noModes = (outputs: number): Modes => ({
  A: new DenseMatrix(0, 0),
  C: new DenseMatrix(outputs, 0),
});

export const eigenvaluesOf = (A: DenseMatrix): Complex[] => (A.rows > 0 ? eigenvalues(A) : []);

export function radiusOf(A: DenseMatrix): number {
  return A.data.every(Number.isFinite) ? Math.max(0, ...eigenvaluesOf(A).map(modulus)) : Infinity;
}

/** The same modes in the basis whose free responses are orthonormal over `horizon` samples, so that fits are well conditioned. */
export function orthonormal({ A, C }: Modes, horizon: number): Modes {
  const order = A.rows;
  if (order === 0) return { A, C };
  let R = withMoreRows(ridgeTriangle(order, FAINTEST * (maxAbs(C.data) || 1)), C.transposed());
  for (let span = 1, power = A; span < horizon; span *= 2, power = multiply(power, power)) {
    const size = maxAbs(power.data);
    if (span >= order && !(size > DIED_OUT && size < GROWN)) break;
    R = withMoreRows(R, multiply(power, R, { transposeLeft: true, transposeRight: true }));
  }
  const inverse = DenseMatrix.identity(order);
  for (let j = 0; j < order; j++) inverse.row(j).set(solveTriangle(R, inverse.row(j)));
  const back = { transposeRight: true };
  return { A: multiply(multiply(R, A), inverse, back), C: multiply(C, inverse, back) };
}

/** With a real pole more, or a complex one and its conjugate, which the outputs see along `direction`. */
export function withPole({ A, C }: Modes, { real, imaginary }: Complex, direction: Vector): Modes {
  const old = A.rows;
  const order = old + (imaginary === 0 ? 1 : 2);
  const added = (i: number, j: number): number => (i === j ? real : (j - i) * imaginary);
  return {
    A: DenseMatrix.from(order, order, (i, j) =>
      i < old && j < old ? A.get(i, j) : i >= old && j >= old ? added(i, j) : 0,
    ),
    C: DenseMatrix.from(C.rows, order, (o, j) => (j < old ? C.get(o, j) : j === old ? direction[o] : 0)),
  };
}

/**
 * The rows H for which A + K·H and C + T·H reach every system nearby, up to a change of basis.
 * So a step has about as many unknowns as the system has freedoms, and no canonical form must be chosen.
 */
export const probesOf = ({ A, C }: Modes): DenseMatrix =>
  C.rows <= A.rows ? C : DenseMatrix.identity(A.rows);

/** @param step K and then T, column by column. A single output needs no T. */
export function moved(modes: Modes, step: Vector): Modes {
  const H = probesOf(modes);
  const [A, C, order] = [modes.A.clone(), modes.C.clone(), modes.A.rows];
  for (let k = 0; k < H.rows; k++) {
    for (let j = 0; j < order; j++) {
      for (let i = 0; i < order; i++) A.data[i * order + j] += step[k * order + i] * H.get(k, j);
      for (let o = 0; C.rows > 1 && o < C.rows; o++)
        C.data[o * order + j] += step[H.rows * order + k * C.rows + o] * H.get(k, j);
    }
  }
  return { A, C };
}

/** With all poles scaled towards 0, if that is needed to bring them within `radius`. */
export function within({ A, C }: Modes, radius: number): Modes {
  const factor = radius / radiusOf(A);
  return factor < 1
    ? {
        A: new DenseMatrix(
          A.rows,
          A.rows,
          A.data.map((a) => factor * a),
        ),
        C,
      }
    : { A, C };
}
