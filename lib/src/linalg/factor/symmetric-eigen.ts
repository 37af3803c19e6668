import { InputError } from "../../core/errors.js";
import type { DenseMatrix } from "../dense.js";
import { axpyKernel, dotKernel, gemvKernel } from "../kernels/blas.js";
import { addOuterKernel } from "../kernels/factor.js";
import { heap, open, reserve } from "../kernels/heap.js";
import type { Vector } from "../vector.js";
import { Reflections } from "./householder.js";
import { fetchColumns, fetchDescending, type Panel, stagePanel } from "./panel.js";
import { diagonaliseTridiagonal } from "./qr-iteration.js";

export interface SymmetricEigen {
  /** Descending. */
  readonly values: Vector;
  /** Orthonormal, as columns. */
  readonly vectors: DenseMatrix;
}

/** Relative to the largest entry. Less asymmetry is taken for rounding, and averaged away. */
const SYMMETRY_TOLERANCE = 1e-6;

function symmetrise({ address, rows, columns }: Panel): void {
  if (rows !== columns) throw new InputError("A", `must be square, but is ${rows} × ${columns}`);
  const h = heap();
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) {
      const below = address + i * rows + j;
      const above = address + j * rows + i;
      if (Math.abs(h[below] - h[above]) > SYMMETRY_TOLERANCE) {
        throw new InputError("A", `must be symmetric, but entries (${i}, ${j}) and (${j}, ${i}) differ`);
      }
      h[below] = (h[below] + h[above]) / 2;
      h[above] = h[below];
    }
  }
}

/** Leaves the diagonal in place, and the one beside it in the reflections' heads. */
function tridiagonalise(panel: Panel): Reflections {
  const n = panel.rows;
  const reflections = new Reflections(panel, Math.max(n - 1, 0), 1);
  const w = reserve(n);
  for (let k = 0; k < n - 1; k++) {
    const tau = reflections.make(k);
    if (tau === 0) continue;
    const rest = n - k - 1;
    const v = reflections.vector(k);
    const corner = v + n;
    // H·A·H = A − tau·(v·wᵀ + w·vᵀ), with w = A·v − (tau/2)·(vᵀAv)·v.
    gemvKernel(rest, rest, corner, n, v, w);
    axpyKernel(rest, (-tau / 2) * dotKernel(rest, v, w), v, w);
    addOuterKernel(rest, rest, -tau, v, w, corner, n);
    addOuterKernel(rest, rest, -tau, w, v, corner, n);
  }
  return reflections;
}

/** A = vectors·diag(values)·vectorsᵀ */
export function symmetricEigen(A: DenseMatrix): SymmetricEigen {
  open();
  const { panel, unit } = stagePanel(A, false);
  symmetrise(panel);
  const size = panel.rows;
  const reflections = tridiagonalise(panel);
  const vectors = reflections.basis(size);
  const d = reserve(size);
  for (let i = 0, h = heap(); i < size; i++) h[d + i] = h[panel.address + i * size + i];
  diagonaliseTridiagonal({ size, d, e: reflections.heads }, vectors);
  const { values, order } = fetchDescending(d, size, unit);
  return { values, vectors: fetchColumns(vectors, order) };
}
