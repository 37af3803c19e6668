import {
  fftAdjointKernel,
  fftKernel,
  modulateKernel,
  reverseBits,
  writeTwiddles,
} from "../linalg/kernels/fft.js";
import { Block, heap, open } from "../linalg/kernels/heap.js";

/**
 * A complex Fourier transform of any length, in place in kernel memory. It saves the last pass by leaving
 * frequency k at `position(k)`, still to be multiplied by exp(i·`phase(k)`); the caller folds both into its own.
 */
export interface Fft {
  readonly length: number;
  /** The doubles to reserve for z, of which the first 2·length hold the signal. */
  readonly workLength: number;
  /** To be opened before a transform. */
  readonly tables: Block;
  /** The i-th frequency of an order in which both frequencies and positions stay in cache. */
  visit(i: number): number;
  /** The frequency that is left at position i. */
  frequencyAt(i: number): number;
  position(k: number): number;
  phase(k: number): number;
  forward(z: number): void;
  adjoint(z: number): void;
}

/** A tile of this many bits each way fills cache lines, and stays in the nearest cache. */
const TILE_BITS = 5;

/** Counts through the lowest bits, then the highest, then the middle; bit reversal maps such tiles to tiles. */
function tiled(i: number, bits: number): number {
  if (bits < 2 * TILE_BITS) return i;
  const mask = (1 << TILE_BITS) - 1;
  const high = (i >> TILE_BITS) & mask;
  const middle = i >> (2 * TILE_BITS);
  return (high << (bits - TILE_BITS)) | (middle << TILE_BITS) | (i & mask);
}

function powerOfTwoFft(length: number): Fft {
  const bits = 31 - Math.clz32(length);
  const twiddles = new Float64Array(Math.ceil(1.5 * length));
  writeTwiddles(length, twiddles);
  const tables = new Block(twiddles.length, twiddles);
  return {
    length,
    workLength: 2 * length,
    tables,
    visit: (i) => tiled(i, bits),
    frequencyAt: (i) => reverseBits(i, bits),
    position: (k) => reverseBits(k, bits),
    phase: () => 0,
    forward: (z) => fftKernel(length, z, tables.address),
    adjoint: (z) => fftAdjointKernel(length, z, tables.address),
  };
}

/** Bluestein: 2jk = j² + k² − (k − j)² turns the transform into a convolution with a chirp. */
function bluesteinFft(length: number): Fft {
  // The chirp is even, so the lags ±(length − 1) can share a place.
  const size = 2 ** (32 - Math.clz32(2 * length - 3));
  const chirp = 1.5 * size;
  const filter = chirp + 2 * length;
  const phase = (k: number): number => (-Math.PI * ((k * k) % (2 * length))) / length;

  const values = new Float64Array(filter + 2 * size);
  writeTwiddles(size, values);
  for (let k = 0; k < length; k++) {
    const wrapped = filter + 2 * ((size - k) % size);
    values[chirp + 2 * k] = Math.cos(phase(k));
    values[chirp + 2 * k + 1] = Math.sin(phase(k));
    values[filter + 2 * k] = values[wrapped] = values[chirp + 2 * k] / size;
    values[filter + 2 * k + 1] = values[wrapped + 1] = -values[chirp + 2 * k + 1] / size;
  }
  const tables = new Block(values.length, values);
  open(tables);
  fftKernel(size, tables.address + filter, tables.address);

  const convolve = (z: number, sign: number): void => {
    heap().fill(0, z + 2 * length, z + 2 * size);
    fftKernel(size, z, tables.address);
    modulateKernel(size, z, tables.address + filter, sign);
    fftAdjointKernel(size, z, tables.address);
  };
  return {
    length,
    workLength: 2 * size,
    tables,
    visit: (i) => i,
    frequencyAt: (i) => i,
    position: (k) => k,
    phase,
    forward(z) {
      modulateKernel(length, z, tables.address + chirp, 1);
      convolve(z, 1);
    },
    adjoint(z) {
      convolve(z, -1);
      modulateKernel(length, z, tables.address + chirp, -1);
    },
  };
}

let latest: Fft | undefined;

/** Trials make many operators of one length, so the latest plan is kept and shared. */
export function planFft(length: number): Fft {
  if (latest?.length !== length)
    latest = length & (length - 1) ? bluesteinFft(length) : powerOfTwoFft(length);
  return latest;
}
