import { Random } from "../../core/random.js";
import { checkInteger, checkNonNegative } from "../../core/validate.js";
import { convolve } from "../../linalg/convolution.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { qr } from "../../linalg/factor/qr.js";
import { multiply } from "../../linalg/products.js";
import { norm } from "../../linalg/vector.js";
import { impulseResponseOf, type StateSpace } from "../../tasks/models/system.js";

function binomial(random: Random, trials: number, chance: number): number {
  return Array.from({ length: trials }, () => random.uniform()).filter((draw) => draw < chance).length;
}

/** A block-diagonal matrix with drss's mix of integrators, double poles, complex pairs and real poles. */
function modalMatrix(order: number, random: Random): DenseMatrix {
  const integrators = binomial(random, 1, 0.1) + binomial(random, order - 1, 0.01);
  const doubles = binomial(random, order - integrators, 0.05) >> 1;
  const pairs = binomial(random, order - integrators - 2 * doubles, 0.5) >> 1;
  const modes = new DenseMatrix(order, order);
  let at = 0;
  const place = (real: number) => modes.set(at, at++, real);
  while (at < integrators) place(1);
  for (let k = 0; k < doubles + pairs; k++) {
    const [radius, angle] =
      k < doubles ? [random.uniform(-1, 1), 0] : [random.uniform(), random.uniform(0, Math.PI)];
    modes.set(at, at + 1, radius * Math.sin(angle));
    modes.set(at + 1, at, -radius * Math.sin(angle));
    place(radius * Math.cos(angle));
    place(radius * Math.cos(angle));
  }
  while (at < order) place(random.uniform(-1, 1));
  return modes;
}

/** A random system in the style of MATLAB's drss. No pole lies outside the unit circle, but some lie at 1. */
export function randomSystem(order: number, random: Random): StateSpace {
  const modes = modalMatrix(checkInteger("order", order, 1), random);
  const { Q } = qr(DenseMatrix.from(order, order, () => random.uniform()));
  const sparseNormal = (chance: number) => (random.uniform() < chance ? random.normal() : 0);
  const coupling = (): number[] => {
    const entries = Array.from({ length: order }, () => sparseNormal(0.75));
    return entries.some((entry) => entry !== 0) ? entries : coupling();
  };
  const A = multiply(Q, multiply(modes, Q), { transposeLeft: true }).to2DArray();
  return { A, B: coupling(), C: coupling(), D: sparseNormal(0.5) };
}

export interface SystemShape {
  order: number;
  /** Of the record; 50 by default. */
  samples?: number;
  /** Of the impulse response; 40 by default. */
  length?: number;
  /** The noise is uniform within ± this; 0.25 by default. */
  noise?: number;
}

export interface SystemInstance {
  u: Float64Array;
  y: Float64Array;
  impulseResponse: Float64Array;
  noiseNorm: number;
}

/** Sleem §6.2.2: an input uniform on ±5, through the first `length` samples of a random system's response. */
export function systemInstance(
  { order, samples = 50, length = 40, noise = 0.25 }: SystemShape,
  seed: number,
): SystemInstance {
  checkNonNegative("noise", noise);
  const random = new Random(seed);
  const u = new Float64Array(checkInteger("samples", samples, 1)).map(() => random.uniform(-5, 5));
  const impulseResponse = impulseResponseOf(randomSystem(order, random), checkInteger("length", length, 1));
  const errors = u.map(() => noise * random.uniform(-1, 1));
  const y = convolve(impulseResponse, u).map((output, t) => output + errors[t]);
  return { u, y, impulseResponse, noiseNorm: norm(errors) };
}
