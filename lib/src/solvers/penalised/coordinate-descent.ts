import type { Iterates } from "../../core/driver.js";
import { times } from "../../linalg/operator.js";
import type { PinnedMatrix } from "../../linalg/pinned/dense.js";
import { GramCache } from "../../linalg/pinned/gram-cache.js";
import { ScreenedCorrelations } from "../../linalg/pinned/screened-correlations.js";
import { gramForm, residualForm, type SweepForm } from "../../linalg/pinned/sweep-forms.js";
import { type SweepPenalty, Sweeps } from "../../linalg/pinned/sweeps.js";
import { dot, type Vector } from "../../linalg/vector.js";
import { kthLargest } from "../../numeric/select.js";
import { slopeOf } from "../shared/duality-gap.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { FaceDescent } from "./face-descent.js";
import { LeastSquaresEngine } from "./least-squares.js";
import { SupportNewton } from "./support-newton.js";

/** Zero entries within this share of their threshold may join the working set. */
const NEAR = 0.85;
/** A working set may double in a round, plus this many. More saves rounds, and makes each sweep dearer. */
const LEAST_NEWCOMERS = 20;
/** What a sweep spends on an entry beside its products, in multiply-adds. */
const ENTRY_WORK = 50;
/** Multiply-adds on one working set before the next check, so that limits and callbacks get their turn. */
const ROUND_WORK = SECOND_OF_WORK / 2;
const ROUND_SWEEPS = 3000;
/** Sweeps worth this many checks of all columns go by before a rough solve will do. */
const ROUGH_PRODUCTS = 4;
/**
 * At p = 1, sweeps that have not finished quickly go this share of the way to each coordinate's minimum: past it as a rule,
 * and short of it where the columns have much in common, as word counts do, since then each step undoes the one before.
 */
const REACH = { apart: 1.25, alike: 0.6 };
/** Columns have much in common once each one's correlations with the others add up to this. */
const ALIKE = 3;
/** Exact products that go by before a 16-bit copy of the matrix is worth making. */
const EXACT_PRODUCTS = 12;
/** Looser solves take only a few sweeps. */
const NEWTON_TOLERANCE = 1e-2;
/** The sweeps that a Newton step is taken to save. */
const SAVED_SWEEPS = 20;
/** A factor is charged this many times its work, since a single solve may have only a few sweeps to go. */
const NEWTON_MARGIN = 2;
/** The sweeps of one solve that go by, beside the factor's own price, before the first exact descent and before a later one. */
const SLOW_SWEEPS = { first: 100, later: 4 };
/** An exact descent's factor may take this many entries (128 MiB). */
const FACE_ENTRIES = 2 ** 24;

/** Coordinate descent on a working set, with Anderson's extrapolation, for explicit matrices. A dense lasso also takes Newton steps, and slow sweeps end in an exact descent. */
export class CoordinateDescent extends LeastSquaresEngine {
  readonly searchesWidely = true;
  override readonly patience = 5;
  private readonly chosen = new Int32Array(this.x.length);
  private readonly scores = new Float64Array(this.x.length);
  private count = 0;
  /** Whether the working set holds an entry that wants to come in. */
  private growing = false;
  private exactProducts = 0;
  private screen: ScreenedCorrelations | undefined;
  /** Whether the screen's estimates belong to the current point. */
  private screened = false;
  private newton: SupportNewton | undefined;
  private gram: GramCache | undefined;
  /** The work of sweeps done or saved, less what the factor and the Gram matrix have cost. */
  private credit = 0;
  private face: FaceDescent | undefined;
  /** The work of this solve's sweeps since its last exact descent. */
  private toil = 0;
  private correlation: number | undefined;

  override moveTo(x: Vector): void {
    super.moveTo(x);
    this.screened = false;
  }

  *minimize(lambda: number, tolerance: number): Iterates {
    for (this.toil = 0; ; ) {
      const correlations = this.correlationsAt(lambda);
      const violation = this.select(lambda, correlations);
      if (violation <= tolerance) return yield { x: this.x, residual: violation };
      if (tolerance > NEWTON_TOLERANCE || !this.newtonStep(lambda, correlations))
        this.descend(
          correlations,
          lambda,
          0.3 * tolerance,
          (this.growing ? 0.03 : 1e-4) * Math.min(violation, 1),
        );
      yield { x: this.x, residual: violation };
    }
  }

  override correlationsAt(lambda: number): Vector {
    const { design, residual } = this;
    if (!this.correlated && this.exactProducts++ === EXACT_PRODUCTS && ScreenedCorrelations.suits(design))
      this.screen = new ScreenedCorrelations(design);
    if (this.correlated || !this.screen || 2 * this.count > design.columns) {
      this.correlate();
      return this.correlations;
    }
    if (!this.screened) {
      this.screen.estimate(residual);
      this.screened = true;
      this.work += design.productWork;
    }
    this.screen.refine(residual, this.x, NEAR * this.levelAt(lambda), this.thresholds);
    return this.screen.values;
  }

  /** Whether products of columns are worth `work`: a short solve is over before they pay. */
  private affords(work: number): boolean {
    if (work > this.credit) return false;
    this.credit -= work;
    return true;
  }

  private sweepForm(correlations: Vector): SweepForm {
    const chosen = this.chosen.subarray(0, this.count);
    if (this.design.dense) this.gram ??= new GramCache(this.design.storage as PinnedMatrix);
    return this.gram && this.affords(this.gram.coverWork(chosen))
      ? gramForm(this.x, chosen, this.gram, correlations)
      : residualForm(this.design, this.residual, chosen);
  }

  /** Tries a Newton step on the entries that would move, where that is cheaper than sweeps; true if the objective fell. */
  private newtonStep(lambda: number, correlations: Vector): boolean {
    const { design, x, nonNegative } = this;
    if (this.terms.p !== 1 || !design.dense) return false;
    const { costs } = this.terms.lasso();
    this.newton ??= new SupportNewton(design, nonNegative);
    const wanted = this.newton.entriesToMove(
      x,
      this.chosen.subarray(0, this.count),
      correlations,
      lambda,
      costs,
    );
    if (wanted.length > this.newton.capacity) return false;
    const work = this.newton.updateWork(wanted);
    if (!this.affords(NEWTON_MARGIN * work)) return false;
    this.work += work;
    const start = x.slice();
    const objective = this.objective(lambda);
    if (!this.newton.step(x, wanted, correlations, lambda, costs)) return false;
    this.moveTo(x);
    if (this.objective(lambda) < objective) {
      this.credit += SAVED_SWEEPS * 2 * design.rows * this.count;
      return true;
    }
    this.moveTo(start);
    return false;
  }

  /** Chooses the support and the most eager of the rest, and returns the largest relative step that a coordinate would take. */
  private select(lambda: number, correlations: Vector): number {
    const { x, terms, squares, thresholds, scores, chosen, nonNegative } = this;
    const level = this.levelAt(lambda);
    const floor = this.noiseFloor();
    const isLasso = terms.p === 1;
    let violation = 0;
    let count = 0;
    let near = 0;
    let growing = false;
    for (let j = 0; j < x.length; j++) {
      const entry = x[j];
      const threshold = level * thresholds[j];
      if (Math.abs(correlations[j]) <= NEAR * threshold * squares[j] && entry === 0) continue;
      const z = entry + correlations[j] / squares[j];
      const size = nonNegative ? z : Math.abs(z);
      if (entry === 0 && !(size > NEAR * threshold)) continue;
      chosen[count++] = j;
      if (entry === 0) {
        scores[near++] = size / threshold;
        if (!(size > threshold)) continue;
        growing = true;
      }
      let next = 0;
      if (size > threshold * (1 + 1e-12))
        next = isLasso ? Math.sign(z) * (size - threshold) : terms.prox(j, z, lambda, 1 / squares[j]);
      const step = Math.abs(next - entry);
      if (!(step <= violation * threshold))
        violation = Math.max(violation, step / Math.max(threshold, floor / Math.sqrt(squares[j])));
    }
    this.count = count;
    this.growing = growing;
    this.limitNewcomers(near, LEAST_NEWCOMERS + count - near);
    return violation;
  }

  /** Of the working set's `near` zeros, keeps the `wanted` with the highest scores. */
  private limitNewcomers(near: number, wanted: number): void {
    if (near <= wanted) return;
    const { x, chosen, scores, count } = this;
    const least = kthLargest(scores.slice(0, near), wanted);
    this.count = 0;
    for (let c = 0, k = 0; c < count; c++)
      if (x[chosen[c]] !== 0 || scores[k++] >= least) chosen[this.count++] = chosen[c];
  }

  private penaltyOn(chosen: Int32Array, lambda: number): SweepPenalty {
    const { terms, squares, nonNegative } = this;
    return {
      p: terms.p,
      nonNegative,
      shrink: (size, j) => terms.prox(j, size, lambda, 1 / squares[j]),
      total(values) {
        let total = 0;
        for (let c = 0; c < values.length; c++) {
          if (nonNegative && values[c] < 0) return Infinity;
          if (values[c] !== 0) total += terms.value(chosen[c], values[c], lambda);
        }
        return total;
      },
    };
  }

  /** @param reach How far each step goes, as a share of the way to its coordinate's minimum. */
  private describe(sweeps: Sweeps, lambda: number, reach: number): void {
    const { squares, means } = this.design;
    const { terms } = this;
    const [level, floor] = [this.levelAt(lambda), this.noiseFloor()];
    for (let c = 0; c < this.count; c++) {
      const j = this.chosen[c];
      const weight = terms.p ? (reach * terms.value(j, 1, lambda)) / squares[j] : j;
      const threshold = reach * level * this.thresholds[j] * (1 + 1e-12);
      const scale = 1 / Math.max(threshold, floor / Math.sqrt(squares[j]));
      sweeps.describe(c, squares[j] / reach, means[j], weight, threshold, scale);
    }
  }

  /** That between two columns, from the length of the sum of them all. */
  private meanCorrelation(): number {
    const { design, squares } = this;
    if (this.correlation === undefined) {
      const total = times(
        design,
        squares.map((value) => (value > 0 ? 1 / Math.sqrt(value) : 0)),
      );
      this.correlation = (dot(total, total) / design.columns - 1) / design.columns;
    }
    return this.correlation;
  }

  /** A set that may change again is solved only to `rough`, once that has cost more than a few checks of all columns. */
  private descend(correlations: Vector, lambda: number, tolerance: number, rough: number): void {
    const { count, design, x } = this;
    const chosen = this.chosen.subarray(0, count);
    const isLasso = this.terms.p === 1;
    // A dense matrix has Newton steps for such columns.
    const areAlike = isLasso && !design.dense && count * this.meanCorrelation() > ALIKE;
    const form = this.sweepForm(correlations);
    const sweeps = new Sweeps(form, x, chosen, this.penaltyOn(chosen, lambda));
    this.describe(sweeps, lambda, 1);
    const sweepWork =
      (2 * design.productWork * count) / design.columns + ENTRY_WORK * count + design.rows + 1;
    const most = Math.max(1, Math.min(ROUND_SWEEPS, ROUND_WORK / sweepWork));
    const toil = Math.min(sweepWork, count * (form.tracked + ENTRY_WORK));
    const tooSlow = SLOW_SWEEPS[this.face ? "later" : "first"] * toil + this.faceWork(chosen);
    for (let done = 1, settled = false; done <= most && (done === 1 || this.toil < tooSlow); done++) {
      if (done === 3 && isLasso) this.describe(sweeps, lambda, areAlike ? REACH.alike : REACH.apart);
      // Zeros mostly stay zero, so they are looked at only at the start, after an extrapolation, and before stopping.
      const skipZeros: boolean = !sweeps.extrapolate() && done > 2 && !settled;
      const change = sweeps.sweep(skipZeros);
      this.work += sweepWork;
      this.credit += sweepWork;
      this.toil += toil;
      settled =
        !(change > tolerance) || (change <= rough && done * sweepWork > ROUGH_PRODUCTS * design.productWork);
      if (settled && !skipZeros) break;
    }
    sweeps.writeInto(x);
    // Extrapolation lets the stored residual drift from the true one.
    this.moveTo(x);
    if (this.toil >= tooSlow) this.descendExactly(lambda, chosen);
  }

  private faceWork(chosen: Int32Array): number {
    const { rows } = this.design;
    const size = Math.min(rows, chosen.length);
    if (rows * size > FACE_ENTRIES) return Infinity;
    return this.face ? this.face.updateWork(this.x, chosen) : 2 * rows * size * chosen.length;
  }

  /** Sweeps crawl where columns are collinear, and a factorisation of the support does not. */
  private descendExactly(lambda: number, chosen: Int32Array): void {
    const { design, terms, x } = this;
    const [start, objective] = [x.slice(), this.objective(lambda)];
    this.work += this.faceWork(chosen);
    this.toil = 0;
    this.face ??= new FaceDescent(design, design.squares.map(Math.sqrt), design.target);
    this.face.descend(x, (j, entry) => slopeOf(terms, j, entry, lambda), terms.p === 1);
    this.moveTo(x);
    if (!(this.objective(lambda) <= objective * (1 + 1e-12))) this.moveTo(start);
  }
}
