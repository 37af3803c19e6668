import { LimitError } from "../core/errors.js";
import { checkInteger } from "../core/validate.js";
import {
  fftAdjointKernel,
  fftKernel,
  modulateKernel,
  reverseBits,
  writeTwiddles,
} from "../linalg/kernels/fft.js";
import { oddLevelAdjointKernel, oddLevelKernel } from "../linalg/kernels/fft-odd.js";
import { Block, heap, open } from "../linalg/kernels/heap.js";

/**
 * A complex Fourier transform of any length, in place in kernel memory, of `width` signals that lie side by side.
 * It saves the last pass by leaving frequency k at `position(k)`; the caller folds that into its own.
 */
export interface Fft {
  readonly length: number;
  /** The doubles to reserve for each signal, of which the first 2·length·width in all hold the signals. */
  readonly workLength: number;
  /** To be opened before a transform. */
  readonly tables: Block;
  /** The i-th frequency of an order in which both frequencies and positions stay in cache. */
  visit(i: number): number;
  /** The frequency that is left at position i. */
  frequencyAt(i: number): number;
  position(k: number): number;
  forward(z: number, width: number): void;
  adjoint(z: number, width: number): void;
}

/** Every length up to this fits in kernel memory with its tables. */
const LONGEST = 2 ** 24;
/** A tile of this many numbers each way fills cache lines, and stays in the nearest cache. */
const TILE = 32;

export function checkFftLength(name: string, length: number): void {
  checkInteger(name, length, 1);
  if (length > LONGEST)
    throw new LimitError(name, `${length} is past the limit of ${LONGEST} samples for an FFT`);
}

/** The factors 2, 3 and 5 of `length`, in that order. */
function radicesOf(length: number): number[] {
  const radices: number[] = [];
  for (const radix of [2, 3, 5])
    for (let rest = length; rest % radix === 0; rest /= radix) radices.push(radix);
  return radices;
}

const product = (factors: number[]): number => factors.reduce((a, b) => a * b, 1);

/** Whether the transform of this length needs no convolution. */
export function isFastLength(length: number): boolean {
  return product(radicesOf(length)) === length;
}

/** The shortest length of `least` or more with at most two odd levels, since those cost the most. */
export function fastLength(least: number): number {
  return Math.min(...[1, 3, 5, 9, 15].map((odd) => odd * 2 ** (32 - Math.clz32(Math.ceil(least / odd) - 1))));
}

/** Counts through the lowest digits, then the highest, then the middle; digit reversal maps such tiles to tiles. */
function tiledOrder(radices: number[]): (i: number) => number {
  const rest = [...radices];
  let [low, high] = [1, 1];
  while (low < TILE && rest.length > 0) low *= rest.shift() as number;
  while (high < TILE && rest.length > 0) high *= rest.pop() as number;
  const middle = product(rest);
  return (i) => {
    const line = (i / low) | 0;
    const tile = (line / high) | 0;
    return i + low * (tile + middle * (line - tile * high) - line);
  };
}

/** The levels of radix 2 and 4 come first, then one for each factor 3 or 5. The tables get `room` more doubles at their end. */
function mixedRadixFft(length: number, room = 0): Fft {
  const radices = radicesOf(length);
  const even = length & -length;
  const bits = 31 - Math.clz32(even);
  let end = 2 * Math.ceil(0.75 * even);
  // Before a level there are `blocks` blocks, each for one remainder of the frequency; it splits each into parts.
  const levels = radices.slice(bits).map((radix, level) => {
    const blocks = product(radices.slice(0, bits + level));
    const twiddles = end;
    end += 2 * (radix - 1) * blocks;
    return { radix, blocks, part: length / (radix * blocks), twiddles };
  });
  const backwards = [...levels].reverse();

  const position = (k: number): number => {
    let i = reverseBits(k, bits);
    for (const { radix, blocks } of levels) i = radix * i + (((k / blocks) | 0) % radix);
    return i;
  };
  const frequencyAt = (i: number): number => {
    let k = reverseBits((i / (length >> bits)) | 0, bits);
    for (const { radix, blocks, part } of levels) k += blocks * (((i / part) | 0) % radix);
    return k;
  };

  const values = new Float64Array(end + room);
  writeTwiddles(even, values);
  for (const { radix, blocks, part, twiddles } of levels) {
    for (let block = 0, at = twiddles; block < blocks; block++) {
      const angle = (-2 * Math.PI * frequencyAt(block * radix * part)) / (radix * blocks);
      for (let power = 1; power < radix; power++) {
        values[at++] = Math.cos(power * angle);
        values[at++] = Math.sin(power * angle);
      }
    }
  }
  const tables = new Block(values.length, values);
  return {
    length,
    workLength: 2 * length,
    tables,
    visit: tiledOrder(radices),
    frequencyAt,
    position,
    forward(z, width) {
      fftKernel(even, (length >> bits) * width, z, tables.address);
      for (const { radix, blocks, part, twiddles } of levels)
        oddLevelKernel(radix, blocks, part * width, z, tables.address + twiddles);
    },
    adjoint(z, width) {
      for (const { radix, blocks, part, twiddles } of backwards)
        oddLevelAdjointKernel(radix, blocks, part * width, z, tables.address + twiddles);
      fftAdjointKernel(even, (length >> bits) * width, z, tables.address);
    },
  };
}

/** Bluestein: 2jk = j² + k² − (k − j)² turns the transform into a convolution with a chirp. */
function bluesteinFft(length: number): Fft {
  // The chirp is even, so the lags ±(length − 1) can share a place.
  const size = fastLength(2 * length - 2);
  const inner = mixedRadixFft(size, 2 * (length + size));
  const { tables } = inner;
  const filter = tables.length - 2 * size;
  const chirp = filter - 2 * length;

  open(tables);
  const values = heap().subarray(tables.address);
  for (let k = 0; k < length; k++) {
    const phase = (-Math.PI * ((k * k) % (2 * length))) / length;
    const wrapped = filter + 2 * ((size - k) % size);
    values[chirp + 2 * k] = Math.cos(phase);
    values[chirp + 2 * k + 1] = Math.sin(phase);
    values[filter + 2 * k] = values[wrapped] = values[chirp + 2 * k] / size;
    values[filter + 2 * k + 1] = values[wrapped + 1] = -values[chirp + 2 * k + 1] / size;
  }
  inner.forward(tables.address + filter, 1);

  const transform = (z: number, width: number, sign: number): void => {
    modulateKernel(length, width, z, tables.address + chirp, sign);
    heap().fill(0, z + 2 * length * width, z + 2 * size * width);
    inner.forward(z, width);
    modulateKernel(size, width, z, tables.address + filter, sign);
    inner.adjoint(z, width);
    modulateKernel(length, width, z, tables.address + chirp, sign);
  };
  return {
    length,
    workLength: 2 * size,
    tables,
    visit: (i) => i,
    frequencyAt: (i) => i,
    position: (k) => k,
    forward: (z, width) => transform(z, width, 1),
    adjoint: (z, width) => transform(z, width, -1),
  };
}

let latest: Fft | undefined;

/** Trials make many operators of one length, so the latest plan is kept and shared. */
export function planFft(length: number): Fft {
  if (latest?.length !== length) latest = isFastLength(length) ? mixedRadixFft(length) : bluesteinFft(length);
  return latest;
}
