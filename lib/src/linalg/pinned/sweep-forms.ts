import { dotKernel } from "../kernels/blas.js";
import { coordinateSweepKernel, gramSweepKernel } from "../kernels/coordinate.js";
import { heap, open, stageIndices } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import type { PinnedMatrix } from "./dense.js";
import type { Design } from "./design.js";
import type { GramCache } from "./gram-cache.js";
import { PinnedSparse } from "./sparse.js";

/**
 * How sweeps keep track of the fit. A state in kernel memory is the working set's entries, then `tracked` doubles that
 * are affine in them. Making a form opens its matrix, so it lasts until the next `open`.
 */
export interface SweepForm {
  readonly tracked: number;
  /** Writes the tracked doubles of the starting point. */
  start(address: number): void;
  /** Returns the largest scaled change. */
  sweep(terms: number, state: number, p: number, nonNegative: number, skipZeros: number): number;
  /** ½‖Ax − b‖², up to a constant. */
  loss(state: number): number;
}

/** Tracks the residual and its sum. */
export function residualForm(design: Design, residual: Vector, chosen: Int32Array): SweepForm {
  const { rows } = design;
  const count = chosen.length;
  const storage = design.storage as PinnedMatrix | PinnedSparse;
  open(storage.block);
  const values = storage.block.address;
  const [starts, rowIndices] =
    storage instanceof PinnedSparse ? [values + storage.startsOffset, values + storage.rowsOffset] : [-1, 0];
  const indices = stageIndices(chosen);
  return {
    tracked: rows + 1,
    start(address) {
      heap().set(residual, address);
      heap()[address + rows] = 0;
    },
    sweep: (terms, state, p, nonNegative, skipZeros) =>
      // biome-ignore format: the working set, then the matrix
      coordinateSweepKernel(
        count, indices, terms, state, p, nonNegative, skipZeros,
        rows, starts, rowIndices, values, state + count,
      ),
    loss: (state) =>
      (dotKernel(rows, state + count, state + count) - heap()[state + count + rows] ** 2 / rows) / 2,
  };
}

/** Tracks the correlations of the cache's columns, from `correlations`, which must be exact on the working set. */
export function gramForm(x: Vector, chosen: Int32Array, gram: GramCache, correlations: Vector): SweepForm {
  gram.cover(chosen);
  const count = chosen.length;
  const width = gram.members.length;
  const slots = chosen.map((j) => gram.slots[j]);
  open(gram.block);
  const indices = stageIndices(slots);
  return {
    tracked: width,
    start(address) {
      const h = heap().fill(0, address, address + width);
      for (let c = 0; c < count; c++) h[address + slots[c]] = correlations[chosen[c]];
    },
    sweep: (terms, state, p, nonNegative, skipZeros) =>
      // biome-ignore format: the working set, then the matrix
      gramSweepKernel(
        count, indices, terms, state, p, nonNegative, skipZeros,
        width, gram.block.address, gram.stride, state + count,
      ),
    // A quadratic changes by the move times the mean of its gradients at both ends.
    loss(state) {
      const h = heap();
      let fall = 0;
      for (let c = 0; c < count; c++)
        fall += (h[state + c] - x[chosen[c]]) * (correlations[chosen[c]] + h[state + count + slots[c]]);
      return -fall / 2;
    },
  };
}
