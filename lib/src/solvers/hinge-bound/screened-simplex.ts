import { Random } from "../../core/random.js";
import { times, transposedTimes } from "../../linalg/operator.js";
import type { PinnedSparse } from "../../linalg/pinned/sparse.js";
import { addScaled, dot, gather, supportOf, type Vector } from "../../linalg/vector.js";
import { kthLargest } from "../../numeric/select.js";
import { type KeptExamples, keepAll, keepNear } from "./kept-examples.js";
import type { Limit } from "./limit.js";
import { HingeSimplex } from "./simplex.js";

/** Each example's margin of 1 is raised by up to this, so that no vertex is degenerate. */
const PERTURBATION = 1e-7;
/** Slopes below this, for each example, are rounding. */
const SLOPE_NOISE = 1e-13;
/** At first, this many times √(examples × nonzeros) are kept. More make a pivot dearer, and a new choice rarer. */
const KEPT = 1.5;
/** Fewer examples than this save nothing, and a narrower band would part examples that tie. */
const [LEAST_KEPT, LEAST_BAND] = [400, 0.01];
/** An example that was left out must keep this share of the band clear, as the exact weights differ a little. */
const CLEARANCE = 0.01;
/** What copying a kept entry costs, in multiply-adds. */
const RESTART_WORK = 50;

/**
 * The simplex method on the examples near their margins, with the others summed into a linear term (Portnoy and Koenker).
 * An optimum there is one of the whole problem if none of the others has changed sides. If one has, more are kept.
 */
export class ScreenedSimplex {
  /** The slope below which an edge counts as flat. */
  readonly noise: number;
  private readonly margins: Vector;
  private current: HingeSimplex | undefined;
  private earlierPivots = 0;
  private earlierWork = 0;
  /** The point at which the examples were chosen, and by how much each passed its margin there. */
  private centre: Vector;
  private offsets: Vector;

  /** @param largest No entry of A is larger in size. */
  constructor(
    private readonly A: PinnedSparse,
    private readonly largest: number,
  ) {
    const random = new Random();
    this.margins = new Float64Array(A.rows).map(() => 1 + PERTURBATION * random.uniform());
    this.noise = SLOPE_NOISE * A.rows + 1e-11;
    this.centre = new Float64Array(A.columns);
    this.offsets = new Float64Array(0);
  }

  private get simplex(): HingeSimplex {
    return this.current ?? this.restart(keepAll(this.A, this.margins));
  }

  get pivots(): number {
    return this.earlierPivots + (this.current?.pivots ?? 0);
  }

  /** About the multiply-adds so far. */
  get work(): number {
    return this.earlierWork + (this.current?.work ?? 0);
  }

  get nonzeros(): number {
    return this.current?.vertex.basis.size ?? 0;
  }

  /** The current weights, for the perturbed margins. */
  get perturbed(): Vector {
    return this.current?.vertex.offset.subarray(0, this.A.columns) ?? this.centre;
  }

  /** The sum of the examples short of their margins. */
  get losingSum(): Vector {
    return this.current?.vertex.losingSum ?? transposedTimes(this.A, new Float64Array(this.A.rows).fill(1));
  }

  exactWeights(): Vector {
    return this.simplex.vertex.weights(false, new Float64Array(this.A.columns));
  }

  /** Σ(1 − aᵢ·w)⁺, with the perturbed margins. */
  loss(): number {
    return this.simplex.loss();
  }

  /** The mean loss of weights next to the current ones, with the true margins. */
  meanLoss(w: Vector): number {
    const { columns, farCount, farSum } = this.simplex.kept;
    const margins = times(columns, w);
    let total = farCount - dot(farSum, w);
    for (let i = 0; i < margins.length; i++) total += Math.max(0, 1 - margins[i]);
    return total / this.A.rows;
  }

  /** Each example's multiplier, in [0, 1], at the optimum for these costs. */
  duals(lambda: number, costs: Vector): Vector {
    const { rows } = this.simplex.kept;
    const [own, duals] = [this.simplex.duals(lambda, costs), new Float64Array(this.A.rows)];
    for (let i = 0; i < this.offsets.length; i++) duals[i] = Number(this.offsets[i] < 0);
    for (let i = 0; i < rows.length; i++) duals[rows[i]] = own[i];
    return duals;
  }

  private offsetsAt(w: Vector): Vector {
    const [offsets, support] = [new Float64Array(this.A.rows), Int32Array.from(supportOf(w))];
    addScaled(-1, this.margins, offsets);
    this.A.addColumns(support, gather(w, support), support.length, offsets);
    return offsets;
  }

  private restart(kept: KeptExamples): HingeSimplex {
    [this.earlierPivots, this.earlierWork] = [
      this.pivots,
      this.work + RESTART_WORK * kept.columns.matrix.values.length,
    ];
    this.current = new HingeSimplex(kept, this.noise);
    return this.current;
  }

  /** A new simplex method on about `count` examples: the nearest to their margins at w. */
  private restartAround(w: Vector, count: number): HingeSimplex {
    const { A, margins } = this;
    if (2 * count > A.rows) return this.restart(keepAll(A, margins));
    [this.centre, this.offsets] = [w.slice(), this.offsetsAt(w)];
    const nearness = new Float64Array(A.rows);
    for (let i = 0; i < A.rows; i++) nearness[i] = -Math.abs(this.offsets[i]);
    const band = Math.max(LEAST_BAND, -kthLargest(nearness, Math.ceil(count)));
    return this.restart(keepNear(A, margins, this.offsets, band));
  }

  /** Whether every example that was left out is still on its side. */
  private holds(): boolean {
    const { perturbed, centre, offsets } = this;
    const { band } = this.simplex.kept;
    const clear = CLEARANCE * band;
    if (
      perturbed.reduce((drift, entry, j) => drift + this.largest * Math.abs(entry - centre[j]), clear) < band
    )
      return true;
    const now = this.offsetsAt(perturbed);
    for (let i = 0; i < now.length; i++)
      if (offsets[i] > band ? now[i] < clear : offsets[i] < -band && now[i] > -clear) return false;
    return true;
  }

  /** Chooses about `count` examples afresh, and stays at the vertex. */
  private rechoose(count: number): void {
    const { kept, vertex } = this.simplex;
    const { size } = vertex.basis;
    const next = this.restartAround(this.perturbed, count);
    next.vertex.standOn(
      vertex.activeColumns.subarray(0, size),
      vertex.activeRows.slice(0, size).map((i) => next.kept.rows.indexOf(kept.rows[i])),
    );
  }

  /** Goes to a vertex that is about as good as `w`. */
  startNear(w: Vector, lambda: number, costs: Vector, budget: Limit): void {
    let count = Math.max(LEAST_KEPT, KEPT * Math.sqrt(this.A.rows * supportOf(w).length));
    while (!this.restartAround(w, count).startNear(w, lambda, costs, budget))
      count = 2 * Math.max(count, this.simplex.kept.rows.length);
  }

  /** Pivots to the optimum for the costs λ·c, unless the budget ends first. */
  minimize(lambda: number, costs: Vector, budget: Limit): void {
    for (let misses = 0; ; misses++) {
      const { kept } = this.simplex;
      const isOptimal = this.simplex.minimize(lambda, costs, budget);
      if (kept.isAll || !budget.remains() || (isOptimal && this.holds())) return;
      // After a near miss, a new centre is nearly enough.
      this.rechoose((isOptimal && misses === 0 ? 1.25 : 2) * kept.rows.length);
    }
  }
}
