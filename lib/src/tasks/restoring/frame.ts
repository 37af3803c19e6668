/**
 * A photograph's edges were blurred with a scene that it does not show. So it is laid in a larger frame that wraps around,
 * and the border is filled with the likeliest blurred scene. Any kernel then has the solver's exact step.
 */
import { DenseMatrix } from "../../linalg/dense.js";
import type { MatrixInput } from "../../linalg/input.js";
import { conjugateGradient } from "../../linalg/iterative.js";
import { type LinearOperator, times, transposedTimes } from "../../linalg/operator.js";
import { addScaled, sum, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { gradientPrior } from "../../solvers/images/gradient-prior.js";
import { selection } from "../../transforms/algebra.js";
import { blur } from "../../transforms/blur.js";
import { fastLength } from "../../transforms/fft.js";
import type { Shape } from "./boxes.js";

/** The first steps remove what no blur could have made. Later ones only move a border that is plausible already. */
const FILLING = { tolerance: 1e-4, maxIterations: 100 };
/** The pixels at each end of a side over which an image fades out, so that its edges add nothing to its spectrum. */
const FADE = 32;

function fading(length: number): Vector {
  return Float64Array.from({ length }, (_, k) => {
    const inside = Math.min(k + 0.5, length - k - 0.5) / Math.min(FADE, length / 2);
    return inside < 1 ? Math.sin((Math.PI / 2) * inside) ** 2 : 1;
  });
}

/** Fills a line's places from `known` on, by a straight line from its last value round to its first. */
function bridge(data: Vector, start: number, stride: number, known: number, length: number): void {
  const [from, to] = [data[start + (known - 1) * stride], data[start]];
  for (let k = known; k < length; k++)
    data[start + k * stride] = from + ((to - from) * (k - known + 1)) / (length - known + 1);
}

export class Frame implements Shape {
  readonly rows: number;
  readonly columns: number;
  readonly blur: LinearOperator;
  /** For each wave, the share of its power that the blur leaves. */
  readonly gains: Vector;
  /** For each wave, about its squared frequency. */
  readonly roughness: Vector;
  readonly waves: LinearOperator;
  private readonly border: LinearOperator;

  /** @param border The least that is added to each side's length. */
  constructor(inner: Shape, kernel: MatrixInput | number, border: number) {
    const [rows, columns] = [inner.rows, inner.columns].map((side) =>
      side > 1 ? fastLength(side + border) : 1,
    );
    const { basis, eigenvalues } = gradientPrior(rows, columns).fourierForm();
    [this.rows, this.columns, this.waves, this.roughness] = [rows, columns, basis, eigenvalues];
    this.blur = blur(rows, columns, kernel, { boundary: "wrap" });
    const every = transposedTimes(basis, new Float64Array(rows * columns).fill(1));
    this.gains = times(basis, transposedTimes(this.blur, times(this.blur, every))).map((gain) =>
      Math.max(gain, 0),
    );
    const outside = (k: number): boolean => k >= inner.rows * columns || k % columns >= inner.columns;
    this.border = selection(upTo(rows * columns).filter(outside), rows * columns);
  }

  /** The power of each wave, such that white noise has its variance at all of them. */
  powersOf(image: DenseMatrix): Vector {
    const [down, across] = [fading(image.rows), fading(image.columns)];
    const mean = sum(image.data) / image.data.length;
    const faded = new DenseMatrix(this.rows, this.columns);
    for (let i = 0; i < image.rows; i++)
      for (let j = 0; j < image.columns; j++) faded.set(i, j, (image.get(i, j) - mean) * down[i] * across[j]);
    const [first, second] = [down, across].map((side) => sum(side.map((weight) => weight ** 2)));
    const factor = faded.data.length / (first * second);
    const powers = times(this.waves, faded.data);
    for (let k = 0; k < powers.length; k++) powers[k] = factor * powers[k] ** 2;
    return powers;
  }

  /** @param variances What the power of each wave is expected to be. */
  around(image: DenseMatrix, variances: Vector): Vector {
    const { rows, columns, waves, border } = this;
    const framed = new Float64Array(rows * columns);
    for (let i = 0; i < image.rows; i++) {
      framed.set(image.row(i), i * columns);
      bridge(framed, i * columns, 1, image.columns, columns);
    }
    for (let j = 0; j < columns; j++) bridge(framed, j, columns, image.rows, rows);
    const [pixels, coordinates] = [framed.slice(), framed.slice()];
    const surprise = (out: Vector): void => {
      waves.apply(pixels, coordinates);
      for (let k = 0; k < coordinates.length; k++) coordinates[k] /= variances[k];
      waves.applyTransposed(coordinates, pixels);
      border.apply(pixels, out);
    };
    const slope = new Float64Array(border.rows);
    surprise(slope);
    const curvature = (move: Vector, out: Vector): void => {
      border.applyTransposed(move, pixels);
      surprise(out);
    };
    addScaled(-1, transposedTimes(border, conjugateGradient(curvature, slope, FILLING).x), framed);
    return framed;
  }
}
