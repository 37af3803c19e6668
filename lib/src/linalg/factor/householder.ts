/** Householder reflections I − tau·v·vᵀ. They act on the rows of panels, so that all work is contiguous. */
import { hypotenuse } from "../../numeric/hypotenuse.js";
import { dotKernel } from "../kernels/blas.js";
import { reflectRowsKernel } from "../kernels/factor.js";
import { heap, reserve } from "../kernels/heap.js";
import { norm } from "../vector.js";
import { type Panel, reservePanel } from "./panel.js";

/** Panels are scaled to about 1, so less than this is zero; a reflection made from it would not be orthogonal. */
const NEGLIGIBLE = 1e-290;
/** Rows that take every reflection before the next rows start, and so stay in the cache. */
const ROW_GROUP = 16;

/** Reflection k has its v in row k of a panel, from column k + `offset` on. */
export class Reflections {
  /** Address of what each reflection leaves of the row it was made from: its first entry. */
  readonly heads: number;
  private readonly taus: number;
  private readonly work: number;

  constructor(
    readonly panel: Panel,
    readonly count: number,
    private readonly offset: number = 0,
  ) {
    this.heads = reserve(count);
    this.taus = reserve(count);
    this.work = reserve(4);
  }

  /** The address of reflection k's v. */
  vector(k: number): number {
    return this.panel.address + k * this.panel.columns + k + this.offset;
  }

  /** Replaces the end of row k with the v that maps it onto its first entry. Returns tau. */
  make(k: number): number {
    const h = heap();
    const v = this.vector(k);
    const end = v + this.panel.columns - k - this.offset;
    const first = h[v];
    const squares = dotKernel(end - v - 1, v + 1, v + 1);
    const tail = squares > NEGLIGIBLE ? Math.sqrt(squares) : norm(h.subarray(v + 1, end));
    let head = first;
    let tau = 0;
    if (tail > NEGLIGIBLE) {
      head = first > 0 ? -hypotenuse(first, tail) : hypotenuse(first, tail);
      tau = (head - first) / head;
      const factor = 1 / (first - head);
      for (let at = v + 1; at < end; at++) h[at] *= factor;
    }
    h[v] = 1;
    h[this.heads + k] = head;
    h[this.taus + k] = tau;
    return tau;
  }

  /** Applies reflection k to rows `from` to `to` − 1 of a panel of the same width. */
  reflect(k: number, target: Panel, from: number, to: number = target.rows): void {
    const tau = heap()[this.taus + k];
    if (tau === 0 || from >= to) return;
    const { address, columns } = target;
    const start = k + this.offset;
    const corner = address + from * columns + start;
    reflectRowsKernel(to - from, columns - start, tau, this.vector(k), corner, columns, this.work);
  }

  /** Makes reflection k and applies it to the rows below. */
  eliminate(k: number): void {
    this.make(k);
    this.reflect(k, this.panel, k + 1);
  }

  /** target ← target·H(count − 1)⋯H(0) */
  undo(target: Panel): void {
    for (let top = 0; top < target.rows; top += ROW_GROUP) {
      const bottom = Math.min(top + ROW_GROUP, target.rows);
      for (let k = this.count - 1; k >= 0; k--) this.reflect(k, target, top, bottom);
    }
  }

  /** The first `rows` rows of H(count − 1)⋯H(0). */
  basis(rows: number): Panel {
    const basis = reservePanel(rows, this.panel.columns);
    const { address, columns } = basis;
    const h = heap().fill(0, address, address + rows * columns);
    for (let i = 0; i < rows; i++) h[address + i * columns + i] = 1;
    for (let top = 0; top < rows; top += ROW_GROUP) {
      const bottom = Math.min(top + ROW_GROUP, rows);
      for (let k = Math.min(this.count, bottom) - 1; k >= 0; k--) {
        this.reflect(k, basis, Math.max(top, k + this.offset), bottom);
      }
    }
    return basis;
  }
}

/** panel = L·Q, with L left below the panel's diagonal and in the reflections' heads. */
export function triangularise(panel: Panel): Reflections {
  const reflections = new Reflections(panel, Math.min(panel.rows, panel.columns));
  for (let top = 0; top < panel.rows; top += ROW_GROUP) {
    const bottom = Math.min(top + ROW_GROUP, panel.rows);
    for (let k = 0; k < Math.min(bottom, reflections.count); k++) {
      if (k >= top) reflections.make(k);
      reflections.reflect(k, panel, Math.max(top, k + 1), bottom);
    }
  }
  return reflections;
}
