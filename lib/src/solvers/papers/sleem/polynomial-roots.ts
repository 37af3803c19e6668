import { InputError, NumericalError } from "../../../core/errors.js";
import { toVector, type VectorInput } from "../../../linalg/input.js";
import type { Vector } from "../../../linalg/vector.js";
import { hypotenuse } from "../../../numeric/hypotenuse.js";

/** Root k is `real[k]` + i·`imaginary[k]`. */
export interface ComplexRoots {
  real: Float64Array;
  imaginary: Float64Array;
}

/** Roots settle in a few dozen sweeps, so only a failure meets this cap. */
const MAX_SWEEPS = 500;
/** Turns the starting points off the real axis, which the iteration could not leave. */
const START_ANGLE = 0.7;

/** Horner's rule at a complex point z, with its results kept in fields so that nothing is allocated. */
class Evaluation {
  /** The Newton step P(z)/P′(z), divided by z. */
  stepReal = 0;
  stepImaginary = 0;
  /** How far a root may be from z, relative to |z|, with rounding allowed for. */
  radius = 0;
  /** Whether P(z) is within its own rounding error of 0. */
  vanishes = false;

  constructor(private readonly coefficients: Vector) {}

  at(real: number, imaginary: number): this {
    const degree = this.coefficients.length - 1;
    const size = hypotenuse(real, imaginary);
    // Outside the unit circle, the reversed polynomial at 1/z cannot overflow.
    const reversed = size > 1;
    const wRe = reversed ? real / size / size : real;
    const wIm = reversed ? -imaginary / size / size : imaginary;
    const wSize = reversed ? 1 / size : size;
    let valueRe = 0;
    let valueIm = 0;
    let slopeRe = 0; // z·P′(z)
    let slopeIm = 0;
    let bound = 0;
    for (let k = 0; k <= degree; k++) {
      const coefficient = this.coefficients[reversed ? degree - k : k];
      const nextValue = valueRe * wRe - valueIm * wIm + coefficient;
      valueIm = valueRe * wIm + valueIm * wRe;
      valueRe = nextValue;
      const nextSlope = slopeRe * wRe - slopeIm * wIm + (reversed ? k : degree - k) * coefficient;
      slopeIm = slopeRe * wIm + slopeIm * wRe;
      slopeRe = nextSlope;
      bound = bound * wSize + Math.abs(coefficient);
    }
    const error = 4 * degree * (Number.EPSILON * bound + Number.MIN_VALUE);
    const value = hypotenuse(valueRe, valueIm);
    const slope = hypotenuse(slopeRe, slopeIm);
    this.stepReal = (valueRe * (slopeRe / slope) + valueIm * (slopeIm / slope)) / slope;
    this.stepImaginary = (valueIm * (slopeRe / slope) - valueRe * (slopeIm / slope)) / slope;
    this.radius = (degree * (value + error)) / slope;
    this.vanishes = value <= error;
    return this;
  }
}

/** Bini's start: each edge of the upper hull of (k, log|cₖ|) gives the size of as many roots as it is wide. */
function placeOnCircles(coefficients: Vector, { real, imaginary }: ComplexRoots): void {
  const degree = coefficients.length - 1;
  const logs = coefficients.map((c) => Math.log(Math.abs(c)));
  const rise = (from: number, to: number) => (logs[to] - logs[from]) / (to - from);
  for (let from = 0; from < degree; ) {
    let to = degree;
    for (let k = degree - 1; k > from; k--) if (rise(from, k) > rise(from, to)) to = k;
    const radius = Math.exp(rise(from, to));
    for (let k = from; k < to; k++) {
      const angle = (2 * Math.PI * (k - from)) / (to - from) + START_ANGLE + from;
      real[k] = radius * Math.cos(angle);
      imaginary[k] = radius * Math.sin(angle);
    }
    from = to;
  }
}

/** Aberth's step for root k: Newton's, with the other roots divided out. */
function moveRoot(k: number, degree: number, newton: Evaluation, { real, imaginary }: ComplexRoots): void {
  const re = real[k];
  const im = imaginary[k];
  let sumRe = 0; // Σ z/(z − zⱼ)
  let sumIm = 0;
  for (let j = 0; j < degree; j++) {
    const gap = hypotenuse(re - real[j], im - imaginary[j]);
    if (gap === 0) continue;
    const cosine = (re - real[j]) / gap;
    const sine = (im - imaginary[j]) / gap;
    sumRe += (re * cosine + im * sine) / gap;
    sumIm += (im * cosine - re * sine) / gap;
  }
  const { stepReal, stepImaginary } = newton;
  const divisorRe = 1 - (stepReal * sumRe - stepImaginary * sumIm);
  const divisorIm = -(stepReal * sumIm + stepImaginary * sumRe);
  const square = divisorRe * divisorRe + divisorIm * divisorIm;
  const moveRe = (stepReal * divisorRe + stepImaginary * divisorIm) / square;
  const moveIm = (stepImaginary * divisorRe - stepReal * divisorIm) / square;
  if (!Number.isFinite(moveRe + moveIm)) return;
  real[k] -= re * moveRe - im * moveIm;
  imaginary[k] -= re * moveIm + im * moveRe;
}

/** Fills the first entries of `roots`, for a polynomial whose first and last coefficients are not 0. */
function findNonzeroRoots(coefficients: Vector, roots: ComplexRoots): void {
  const { real, imaginary } = roots;
  const degree = coefficients.length - 1;
  const evaluation = new Evaluation(coefficients);
  const settled = new Uint8Array(degree);
  placeOnCircles(coefficients, roots);
  for (let sweep = 0; settled.includes(0); sweep++) {
    if (sweep === MAX_SWEEPS) {
      throw new NumericalError(
        "coefficients",
        "the roots did not converge; some may be outside a double's range",
      );
    }
    for (let k = 0; k < degree; k++) {
      if (settled[k]) continue;
      const { vanishes, radius } = evaluation.at(real[k], imaginary[k]);
      // A last step polishes a simple root, but among multiple roots it would be noise.
      if (!vanishes || radius < 1e-8) moveRoot(k, degree, evaluation, roots);
      if (!vanishes) continue;
      settled[k] = 1;
      const nearAxis = Math.abs(imaginary[k]) <= radius * hypotenuse(real[k], imaginary[k]);
      if (nearAxis && evaluation.at(real[k], 0).vanishes) imaginary[k] = 0;
    }
  }
}

/**
 * All roots of a real polynomial, highest power first, by the Aberth-Ehrlich iteration. They come in no
 * particular order, each as often as its multiplicity. A root that is real to within rounding has imaginary part 0.
 */
export function polynomialRoots(coefficients: VectorInput): ComplexRoots {
  const all = toVector("coefficients", coefficients);
  const first = all.findIndex((c) => c !== 0);
  if (first < 0) throw new InputError("coefficients", "must have an entry that is not 0");
  let last = all.length - 1;
  while (all[last] === 0) last--;
  const degree = all.length - 1 - first;
  const roots = { real: new Float64Array(degree), imaginary: new Float64Array(degree) };
  findNonzeroRoots(all.subarray(first, last + 1), roots);
  return roots;
}
