/** Makhoul's DCT: with v the folded samples and V their Fourier transform, Xₖ = sₖ·Re(exp(−iπk/2n)·Vₖ). */
import { checkLength } from "../core/validate.js";
import { ownOperator } from "../linalg/check-operator.js";
import {
  folded,
  foldSamplesKernel,
  gatherCosinesKernel,
  scatterCosinesKernel,
  TAP_LENGTH,
  unfolded,
  unfoldSamplesKernel,
} from "../linalg/kernels/fft-cosine.js";
import { Block, fetch, heap, open, reserve, stage } from "../linalg/kernels/heap.js";
import { findLargeKernel } from "../linalg/kernels/select.js";
import type { SparseProducts } from "../linalg/listed-products.js";
import type { LinearOperator } from "../linalg/operator.js";
import { checkFftLength, type Fft, planFft } from "./fft.js";
import { toRowList } from "./shape.js";

const LEFT_OUT = -1;

/** The taps that make the wanted coefficients from the FFT's output Z, in an order that suits the cache. */
function tapsOf(fft: Fft, rowOf: Int32Array, count: number): Block {
  const n = rowOf.length;
  const taps = new Float64Array(TAP_LENGTH * count);
  const ints = new Int32Array(taps.buffer);
  let tap = 0;

  const addTaps = (frequency: number, mirror: number): void => {
    for (let k = frequency; k < n; k += fft.length) {
      if (rowOf[k] === LEFT_OUT) continue;
      const scale = Math.sqrt((k === 0 ? 1 : 2) / n);
      const shift = (Math.PI * k) / (2 * n);
      // Real pairs packed as complex numbers give Vₖ = exp(−iθ)·(cos θ·Zₖ + i·sin θ·conj Z₋ₖ), θ = πk/n + π/4.
      const theta = fft.length < n ? 2 * shift + Math.PI / 4 : 0;
      const direct = scale * Math.cos(theta);
      const mirrored = scale * Math.sin(theta);
      const [cosine, sine] = [Math.cos(shift + theta), Math.sin(shift + theta)];
      taps[tap] = direct * cosine;
      taps[tap + 1] = direct * sine;
      taps[tap + 2] = mirrored * sine;
      taps[tap + 3] = mirrored * cosine;
      ints[2 * tap + 8] = 2 * fft.position(frequency);
      ints[2 * tap + 9] = 2 * fft.position(mirror);
      ints[2 * tap + 10] = rowOf[k];
      tap += TAP_LENGTH;
    }
  };

  for (let i = 0; i < fft.length; i++) {
    // Few rows stay in cache in any order, so Z is read straight through.
    const frequency = 3 * count <= n ? fft.frequencyAt(i) : fft.visit(i);
    const mirror = frequency === 0 ? 0 : fft.length - frequency;
    const lead = fft.position(mirror) - fft.position(frequency);
    if (lead >= 0) addTaps(frequency, mirror);
    if (lead > 0) addTaps(mirror, frequency);
  }
  return new Block(taps.length, taps);
}

/** For an even length: writes and reads the samples where folding puts them, which spares four passes over all of them. */
function foldedProducts(fft: Fft, taps: Block, rows: number): SparseProducts {
  const n = 2 * fft.length;
  const zeroed = (): { z: number; coefficients: number; places: number; samples: Float64Array } => {
    open(fft.tables, taps);
    const [z, coefficients, places] = [reserve(fft.workLength), reserve(rows), reserve(n / 2 + 1)];
    return {
      z,
      coefficients,
      places,
      samples: heap()
        .subarray(z, z + n)
        .fill(0),
    };
  };
  return {
    apply(count, indices, values, out) {
      const { z, coefficients, samples } = zeroed();
      for (let c = 0; c < count; c++) samples[folded(indices[c], n)] = values[c];
      fft.forward(z, 1);
      gatherCosinesKernel(rows, taps.address, z, coefficients);
      fetch(coefficients, out);
    },
    applyTransposed(y, level, count, indices, values) {
      const { z, coefficients, places, samples } = zeroed();
      heap().set(y, coefficients);
      scatterCosinesKernel(rows, taps.address, z, coefficients);
      fft.adjoint(z, 1);
      for (let c = 0; c < count; c++) {
        const position = folded(indices[c], n);
        values[c] = samples[position];
        samples[position] = 0;
      }
      const large = new Int32Array(samples.buffer, 8 * places, findLargeKernel(n, z, level, places));
      for (let k = 0; k < large.length; k++) {
        indices[count + k] = unfolded(large[k], n);
        values[count + k] = samples[large[k]];
      }
      return count + large.length;
    },
  };
}

/** @param rowOf For each coefficient, its row in the operator, or `LEFT_OUT`. */
function cosineOperator(rowOf: Int32Array, rows: number): LinearOperator {
  const n = rowOf.length;
  // An even length packs two samples into a complex number; an odd one leaves the imaginary parts zero.
  const step = n % 2 ? 2 : 1;
  const fft = planFft((step * n) / 2);
  const taps = tapsOf(fft, rowOf, rows);
  const hasColumns = `the transform has ${n} columns`;
  const hasRows = `the transform has ${rows} rows`;
  const operator: LinearOperator = {
    rows,
    columns: n,
    apply(x, out) {
      checkLength("x", x.length, n, hasColumns);
      checkLength("out", out.length, rows, hasRows);
      open(fft.tables, taps);
      const z = reserve(fft.workLength);
      const samples = stage(x);
      if (step === 2) heap().fill(0, z, z + 2 * n);
      foldSamplesKernel(n, samples, z, step);
      fft.forward(z, 1);
      gatherCosinesKernel(rows, taps.address, z, samples);
      fetch(samples, out);
    },
    applyTransposed(y, out) {
      checkLength("y", y.length, rows, hasRows);
      checkLength("out", out.length, n, hasColumns);
      open(fft.tables, taps);
      const z = reserve(fft.workLength);
      const samples = reserve(n);
      heap().set(y, samples);
      heap().fill(0, z, z + step * n);
      scatterCosinesKernel(rows, taps.address, z, samples);
      fft.adjoint(z, 1);
      unfoldSamplesKernel(n, samples, z, step);
      fetch(samples, out);
    },
  };
  const sparseProducts = step === 1 ? foldedProducts(fft, taps, rows) : undefined;
  return ownOperator(operator, { columnSquares: rows / n, sparseProducts });
}

/** The orthonormal DCT-II of n samples. Its transpose is its inverse. */
export function dct(n: number): LinearOperator {
  checkFftLength("n", n);
  const rowOf = new Int32Array(n);
  for (let k = 0; k < n; k++) rowOf[k] = k;
  return cosineOperator(rowOf, n);
}

/** The given rows of `dct(n)`, counted from 0, in the order given. */
export function partialDct(n: number, rows: ArrayLike<number>): LinearOperator {
  checkFftLength("n", n);
  const chosen = toRowList(rows, n);
  const rowOf = new Int32Array(n).fill(LEFT_OUT);
  for (let i = 0; i < chosen.length; i++) rowOf[chosen[i]] = i;
  return cosineOperator(rowOf, chosen.length);
}
