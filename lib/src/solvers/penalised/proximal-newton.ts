import type { Iterates } from "../../core/driver.js";
import { SparseWeightedColumns, type WeightedColumns } from "../../linalg/pinned/weighted-columns.js";
import { combine, distance, dot, maxAbs, scale, type Vector } from "../../linalg/vector.js";
import type { LinearModel, RowTerms } from "../../losses/linear-model.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import { upTo } from "../../numeric/indices.js";
import { kthLargest } from "../../numeric/select.js";
import type { Terms } from "../../penalties/terms.js";
import { slopeOf } from "../shared/duality-gap.js";
import { Engine } from "./engine.js";
import { KeptHessian, MOST_MEMBERS } from "./kept-hessian.js";
import { leastSquaresStep } from "./reweighted-rows.js";
import { RowSweeps } from "./row-sweeps.js";
import { vectors, WorkingSet } from "./working-set.js";

/** Zero entries whose pull is within this share of their price may join the working set, and those within the second stay. */
const [NEAR, STAYS] = [0.95, 0.9];
/** A working set may double in a round, plus this many. More saves rounds, and makes the Hessian dearer. */
const LEAST_NEWCOMERS = 16;
/**
 * All columns are checked once the members' breach has fallen to this share: of the newcomers', or of their own if
 * none came. While newcomers come, they are also checked when the steps have cost this many products.
 */
const RECHECK = { growing: 0.3, settled: 0.003, products: 3 };
/** A step's model is solved to this share of the breach. */
const FORCING = 0.05;
/** Below this breach a model follows the whole penalty. Further off, it would drop entries that the loss needs. */
const BENDS = 0.3;
/** Prices count as no less than this share of the largest pull at zero, for columns of one length. */
const LEAST_UNIT = 1e-5;
/** A step is tried at this many lengths. If it fails whole, no score may move by more than this many times the largest. */
const [BACKTRACKS, REACH] = [20, 2];
/** The point is stretched only after a step that gains this share of the objective, and by a factor between these. */
const STRETCH = { gain: 3e-3, least: 1.03, most: 3 };
/** A solve that takes more steps than this may be held back by sweeps or by rounding, and after twice as many by any Hessian. */
const SLOW_STEPS = 30;
/** What a row's loss costs, and the bookkeeping of a step and of a solve, in multiply-adds. */
const OVERHEAD = { row: 25, member: 500, step: 2e4, entry: 30 };

/** The rows at some scores. */
interface Rows {
  value: number;
  readonly scores: Vector;
  readonly pulls: Vector;
  readonly curvatures: Vector;
}

/**
 * Newton's method on a working set, for a sum over the rows of A·x. Each step minimises a quadratic model plus the penalty,
 * which is followed by its tangents. So it must be concave, and an entry with an infinite slope at zero stays there.
 */
export class ProximalNewton extends Engine {
  readonly searchesWidely = false;
  override readonly patience = 10;
  readonly loss: SmoothLoss;
  readonly productWork: number;
  private readonly rowTerms: RowTerms;
  private rows: Rows;
  private trial: Rows;
  /** A step's change of the scores. */
  private readonly direction: Vector;
  /** The rows' pulls and the correlations at the last product with all columns. */
  private readonly known: { pulls: Vector; correlations: Vector };
  private readonly lengths: Vector;
  /** The largest pull at zero, for a column of length 1. */
  private readonly strongest: number;
  private readonly lossAtZero: number;
  private readonly hessian: KeptHessian;
  private readonly sweeps: RowSweeps | undefined;
  private set = new WorkingSet(new Int32Array(0));
  private readonly isMember = new Uint8Array(this.x.length);
  private readonly urges: Vector;
  /** The objective after the last step. */
  private value = Infinity;
  /** The objective that another step would reach, if it gained as much. */
  outlook = -Infinity;

  constructor(
    readonly columns: WeightedColumns,
    model: LinearModel & { rows: RowTerms },
    terms: Terms,
  ) {
    const [direction, pulls, ...ofRows] = vectors(8, columns.rows);
    const [lengths, urges, correlations] = vectors(3, columns.columns);
    const [rows, trial] = [0, 3].map((k) => ({
      value: 0,
      scores: ofRows[k],
      pulls: ofRows[k + 1],
      curvatures: ofRows[k + 2],
    }));
    rows.value = model.rows(rows.scores, rows.pulls, rows.curvatures);
    super(terms, columns.survey(rows.pulls, correlations), false);
    pulls.set(rows.pulls);
    this.correlations.set(correlations);
    [this.rows, this.trial, this.correlated] = [rows, trial, true];
    [this.loss, this.rowTerms, this.productWork] = [model.on(columns), model.rows, columns.productWork];
    this.lossAtZero = rows.value;
    if (columns instanceof SparseWeightedColumns) this.sweeps = new RowSweeps(columns);
    this.hessian = new KeptHessian(columns);
    [this.direction, this.lengths, this.urges, this.known] = [
      direction,
      lengths,
      urges,
      { pulls, correlations },
    ];
    let strongest = 0;
    for (let j = 0; j < lengths.length; j++) {
      lengths[j] = Math.sqrt(this.squares[j]);
      if (lengths[j] > 0) strongest = Math.max(strongest, Math.abs(this.correlations[j]) / lengths[j]);
    }
    this.strongest = strongest || 1;
  }

  /** Each row's second derivative at the current point. */
  get curvatures(): Vector {
    return this.rows.curvatures;
  }

  noiseFloor(): number {
    return LEAST_UNIT * this.strongest;
  }

  protected lossValue(): number {
    return this.rows.value;
  }

  protected computeCorrelations(): void {
    this.columns.applyTransposed(this.rows.pulls, this.correlations);
    this.known.pulls.set(this.rows.pulls);
    this.known.correlations.set(this.correlations);
  }

  /** By Cauchy-Schwarz, a correlation has moved by no more than its column's length times the change of the rows' pulls. */
  override correlationsAt(lambda: number): Vector {
    const { x, correlations, known, lengths, columns } = this;
    if (this.correlated) return correlations;
    const [{ costs }, steepest] = [this.terms.lasso(), this.terms.penalty.slope(0, lambda)];
    const moved = distance(this.rows.pulls, known.pulls);
    const doubtful: number[] = [];
    for (let j = 0; j < x.length && 2 * doubtful.length <= x.length; j++)
      if (x[j] !== 0 || !(Math.abs(known.correlations[j]) + moved * lengths[j] < costs[j] * steepest))
        doubtful.push(j);
    if (2 * doubtful.length > x.length) return super.correlationsAt(lambda);
    const list = new Int32Array(doubtful);
    columns.moments(list, this.rows.pulls, this.rows.curvatures, this.urges);
    correlations.set(known.correlations);
    for (let c = 0; c < list.length; c++) correlations[list[c]] = this.urges[c];
    this.work += columns.workOn(list);
    return correlations;
  }

  /** Minus the loss's gradient and its curvature, along every column. */
  survey(): [pulls: Vector, curvatures: Vector] {
    const { x, rows, columns } = this;
    const [pulls, curvatures] = vectors(2, x.length);
    columns.moments(upTo(x.length), rows.pulls, rows.curvatures, pulls, curvatures);
    this.work += 1.5 * this.productWork;
    return [pulls, curvatures];
  }

  private evaluate(rows: Rows): void {
    rows.value = this.rowTerms(rows.scores, rows.pulls, rows.curvatures);
    this.work += OVERHEAD.row * rows.scores.length;
  }

  override moveTo(x: Vector): void {
    super.moveTo(x);
    this.columns.apply(this.x, this.rows.scores);
    this.evaluate(this.rows);
  }

  *minimize(lambda: number, tolerance: number): Iterates {
    const { x } = this;
    const isOpen = this.terms.penalty.slope(0, lambda) < Infinity;
    this.retreat();
    this.admitSupport(isOpen);
    this.work += OVERHEAD.entry * x.length;
    this.outlook = -Infinity;
    let [outside, checkAt, checkedWork, before] = [0, Infinity, -Infinity, Infinity];
    for (let steps = 0, stepped: WorkingSet | undefined; ; steps++) {
      const isGrowing = steps === 0 || outside > tolerance;
      const isDue = isGrowing && this.work - checkedWork > RECHECK.products * this.productWork;
      let residual = isOpen && isDue ? 0 : this.read(lambda);
      if (isOpen && residual <= Math.max(tolerance, checkAt)) {
        outside = this.admitEager(lambda, tolerance);
        if (isDue || outside > tolerance) residual = this.read(lambda);
        residual = Math.max(residual, outside);
        [checkAt, checkedWork] = [residual * RECHECK[outside > tolerance ? "growing" : "settled"], this.work];
      }
      if (residual <= tolerance) return yield { x, residual };
      if (steps === SLOW_STEPS) this.stopRounding();
      const shortfall = stepped === this.set ? Math.min(1, residual / before) : undefined;
      const accuracy = Math.max(Math.min(FORCING * residual, 0.5), 0.3 * tolerance);
      const hasMoved =
        (steps < SLOW_STEPS && this.stepBySweeps(lambda, accuracy, residual < BENDS)) ||
        (this.set.members.length <= MOST_MEMBERS &&
          steps < 2 * SLOW_STEPS &&
          this.stepByHessian(lambda, accuracy, residual < BENDS, shortfall)) ||
        this.stepByLeastSquares(lambda, accuracy);
      yield { x, residual };
      if (!hasMoved) return;
      [stepped, before] = [this.set, residual];
    }
  }

  /** Far from the fit the loss is all but linear, and has no Newton step. By convexity, it falls on the way to zero. */
  private retreat(): void {
    while (this.rows.value > 2 * this.lossAtZero) this.moveTo(this.x.map((entry) => entry / 16));
  }

  private stopRounding(): void {
    this.columns.mayRound = false;
    this.hessian.expire();
  }

  /** Makes members of the entries that are nonzero or free. Zeros stay only if they can move. */
  private admitSupport(isOpen: boolean): void {
    const { x, isMember, squares } = this;
    const { costs } = this.terms;
    const newcomers: number[] = [];
    for (let j = 0; j < x.length; j++)
      if ((x[j] !== 0 || costs[j] === 0) && !isMember[j] && squares[j] > 0) newcomers.push(j);
    this.regroup((j) => x[j] !== 0 || costs[j] === 0 || isOpen, newcomers);
  }

  private regroup(stays: (j: number) => boolean, newcomers: number[]): void {
    const { isMember } = this;
    const { members } = this.set;
    const next: number[] = [];
    for (let a = 0; a < members.length; a++) {
      if (stays(members[a])) next.push(members[a]);
      else isMember[members[a]] = 0;
    }
    if (next.length === members.length && newcomers.length === 0) return;
    for (const j of newcomers) isMember[j] = 1;
    this.set = new WorkingSet(new Int32Array(next.concat(this.columns.arrange(newcomers))));
  }

  /** Returns the largest breach outside the working set. If it is above `tolerance`, the most eager entries join. */
  private admitEager(lambda: number, tolerance: number): number {
    const { x, isMember, lengths, urges } = this;
    const correlations = this.correlationsAt(lambda);
    const { costs } = this.terms.lasso();
    const [steepest, floor] = [this.terms.penalty.slope(0, lambda), this.noiseFloor()];
    const near: number[] = [];
    let breach = 0;
    for (let j = 0; j < x.length; j++) {
      const pull = Math.abs(correlations[j]);
      const price = costs[j] * steepest;
      if (!(pull > NEAR * price) || isMember[j] || lengths[j] === 0) continue;
      const excess = (pull - price) / Math.max(price, floor * lengths[j]);
      if (excess > breach) breach = excess;
      urges[near.length] = (pull - price) / lengths[j];
      near.push(j);
    }
    if (breach <= tolerance) return breach;
    let wanted = LEAST_NEWCOMERS;
    for (const j of this.set.members) if (x[j] !== 0) wanted++;
    const least = near.length > wanted ? kthLargest(urges.slice(0, near.length), wanted) : -Infinity;
    const newcomers = near.filter((_, k) => urges[k] > least || (urges[k] === least && wanted-- > 0));
    this.regroup((j) => x[j] !== 0 || Math.abs(correlations[j]) >= STAYS * costs[j] * steepest, newcomers);
    return breach;
  }

  /** Brings the working set to the current point, and returns its breach. */
  private read(lambda: number): number {
    const { x, set, terms, lengths } = this;
    const { members, entries, prices, units } = set;
    for (let a = 0; a < members.length; a++) entries[a] = x[members[a]];
    this.columns.moments(members, this.rows.pulls, this.rows.curvatures, set.pulls, set.curvatures);
    set.slopes(terms, lambda, entries, prices);
    const [steepest, floor] = [terms.penalty.slope(0, lambda), this.noiseFloor()];
    // A free entry is measured like the penalised one with the finest unit.
    let finest = this.strongest;
    for (let a = 0; a < members.length; a++) {
      const j = members[a];
      const unit = steepest < Infinity ? terms.costs[j] * terms.scale(j) * steepest : prices[a];
      units[a] = terms.costs[j] && Math.max(unit, floor * lengths[j]);
      if (units[a] > 0) finest = Math.min(finest, units[a] / lengths[j]);
    }
    for (let a = 0; a < members.length; a++) units[a] ||= finest * lengths[members[a]];
    return set.breach();
  }

  private renew(lambda: number): void {
    const { members } = this.set;
    const arranged = this.columns.arrange(Array.from(members));
    if (arranged.some((j, a) => j !== members[a])) {
      this.set = new WorkingSet(new Int32Array(arranged));
      this.read(lambda);
    }
    this.hessian.renew(this.set.members, this.curvatures);
  }

  /**
   * Tries ever safer models: with the whole penalty, then with its tangent, then on a new and exact Hessian too.
   * @param shortfall The share of its breach that the last step left, if the same set took that step.
   */
  private stepByHessian(lambda: number, tolerance: number, bends: boolean, shortfall?: number): boolean {
    const { hessian, columns, terms } = this;
    const { members } = this.set;
    const ownWork = 2 * columns.workOn(members) + OVERHEAD.member * members.length + OVERHEAD.step;
    const [stepWork, workBefore] = [ownWork + OVERHEAD.row * columns.rows, hessian.work];
    if (hessian.isDue(members, this.curvatures, shortfall ?? 0, stepWork)) this.renew(lambda);
    else {
      hessian.cover(members);
      if (shortfall !== undefined) hessian.learn(this.set, stepWork);
    }
    const attempt = (slope?: (j: number, entry: number) => number): boolean => {
      hessian.solve(this.set, tolerance, slope);
      return this.advance(lambda, slope ? 1 : BACKTRACKS);
    };
    const hasMoved =
      (terms.p !== 1 && bends && attempt((j, entry) => slopeOf(terms, j, entry, lambda))) || attempt();
    this.work += ownWork + hessian.work - workBefore;
    if (hasMoved || (hessian.isFresh && !columns.mayRound)) return hasMoved;
    this.stopRounding();
    return this.stepByHessian(lambda, tolerance, false);
  }

  private stepBySweeps(lambda: number, tolerance: number, bends: boolean): boolean {
    const { sweeps, set, terms } = this;
    if (!sweeps?.pays(set.members)) return false;
    const reprice = (): void => set.slopes(terms, lambda, set.goal, set.goalPrices);
    const isBent = terms.p !== 1 && bends;
    this.work += sweeps.solve(set, this.rows, tolerance, isBent ? reprice : undefined);
    this.hessian.expire();
    return (
      this.advance(lambda, isBent ? 1 : BACKTRACKS) || (isBent && this.stepBySweeps(lambda, tolerance, false))
    );
  }

  /** For a set that is too large for a Hessian, or too near to dependent. */
  private stepByLeastSquares(lambda: number, tolerance: number): boolean {
    this.work += leastSquaresStep(this.columns, this.set, this.rows, tolerance);
    return this.advance(lambda, BACKTRACKS);
  }

  /** Moves the members towards their goal, as far as the objective falls; false if it does not. */
  private advance(lambda: number, tries: number): boolean {
    const { x, set, terms, direction } = this;
    const { members, entries, goal, step } = set;
    combine(1, goal, -1, entries, step);
    const size = maxAbs(step);
    if (!(size > 0 && size < Infinity)) return false;
    const before = this.rows.value + set.penalty(terms, lambda, entries);
    this.columns.combine(members, step, direction);
    for (let k = 0, length = 1; ; k++) {
      if (k === tries) return false;
      if (k > 0) combine(1, entries, length, step, goal);
      combine(1, this.rows.scores, length, direction, this.trial.scores);
      // A last step gains less than the objective can show.
      if (this.accepts(set.penalty(terms, lambda, goal), before * (1 + 1e-14))) break;
      if (tries > 1 && !this.hessian.isFresh) this.hessian.expire();
      // Rows far from the boundary have next to no curvature, so a step along them can be of any length.
      length =
        k > 0 ? length / 4 : Math.min(0.5, (REACH * (1 + maxAbs(this.rows.scores))) / maxAbs(direction));
    }
    if (before - this.value > STRETCH.gain * before) this.stretch(lambda);
    this.outlook = 2 * this.value - before;
    for (let a = 0; a < members.length; a++) x[members[a]] = goal[a];
    combine(1, goal, -1, entries, step);
    set.pullsBefore.set(set.pulls);
    return true;
  }

  /** Takes the trial's scores if their objective is at most `allowed`. */
  private accepts(penalty: number, allowed: number): boolean {
    const { rows, trial } = this;
    this.evaluate(trial);
    if (!(trial.value + penalty <= allowed)) return false;
    [this.rows, this.trial, this.correlated, this.value] = [trial, rows, false, trial.value + penalty];
    return true;
  }

  /** The loss flattens as the fit improves, so steps fall short. A Newton step along the goal itself needs no product. */
  private stretch(lambda: number): void {
    const { set, terms } = this;
    const { scores, pulls, curvatures } = this.rows;
    const [slopes, stretched] = set.spare;
    set.slopes(terms, lambda, set.goal, slopes);
    let [pull, curvature] = [dot(scores, pulls), 0];
    for (let a = 0; a < slopes.length; a++) if (set.goal[a] !== 0) pull -= slopes[a] * Math.abs(set.goal[a]);
    for (let i = 0; i < scores.length; i++) curvature += curvatures[i] * scores[i] * scores[i];
    const reach = pull / curvature;
    const factor = Math.min(1 + reach * (1 + reach), STRETCH.most);
    if (!(reach > STRETCH.least - 1)) return;
    combine(factor, scores, 0, scores, this.trial.scores);
    combine(factor, set.goal, 0, set.goal, stretched);
    if (this.accepts(set.penalty(terms, lambda, stretched), this.value)) scale(factor, set.goal);
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.hessian.discard();
    this.columns.discard();
  }
}
