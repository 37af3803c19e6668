import { Quadratic } from "../../linalg/pinned/quadratic.js";
import type { WeightedColumns } from "../../linalg/pinned/weighted-columns.js";
import { dot, type Vector } from "../../linalg/vector.js";
import { QuadraticLasso } from "./quadratic-lasso.js";
import type { WorkingSet } from "./working-set.js";

/** The largest working set that gets a Hessian. */
export const MOST_MEMBERS = 1536;
/** A step on a stale Hessian is charged this many times the share of it that was wasted. More renews sooner. */
const IMPATIENCE = 12;
/** The rows that show how the curvature has moved. */
const SAMPLE = 256;
/** A step along which the curvature is off by more than this factor is not learnt from. */
const CREDIBLE = 20;

/**
 * The loss's Hessian on a working set. Forming it costs as much as several steps, so it is kept, scaled and corrected by
 * BFGS, until the steps that it has wasted would have paid for a new one.
 */
export class KeptHessian {
  /** Whether it was formed at the current point. */
  isFresh = false;
  private members: Int32Array = new Int32Array(0);
  /** The members' products under `weights`, the rows' curvatures when it was formed, plus the `corrections`. */
  private readonly matrix = new Quadratic();
  private readonly weights: Vector;
  private corrections: [weight: number, vector: Vector][] = [];
  /** By column, its diagonal without those. */
  private readonly diagonal: Vector;
  private wasted = Infinity;
  private formingWork = 0;
  private readonly lasso: QuadraticLasso;

  constructor(private readonly columns: WeightedColumns) {
    this.weights = new Float64Array(columns.rows);
    this.diagonal = new Float64Array(columns.columns);
    this.lasso = new QuadraticLasso(this.matrix, Math.min(columns.columns, MOST_MEMBERS));
  }

  /** Multiply-adds so far, roughly. */
  get work(): number {
    return this.formingWork + this.lasso.work;
  }

  /** Makes the next step form it anew. */
  expire(): void {
    this.wasted = Infinity;
  }

  /**
   * Whether it should be formed anew for a step on `members`.
   * @param shortfall The share of its breach that the last step left.
   * @param stepWork What a step costs beside it.
   */
  isDue(members: Int32Array, curvatures: Vector, shortfall: number, stepWork: number): boolean {
    const { weights } = this;
    const stride = Math.ceil(weights.length / SAMPLE);
    let [now, then, moved] = [0, 0, 0];
    for (let i = 0; i < weights.length; i += stride) {
      now += curvatures[i];
      then += weights[i];
    }
    for (let i = 0; i < weights.length; i += stride)
      moved += Math.abs(curvatures[i] - (now / then) * weights[i]);
    this.wasted += IMPATIENCE * Math.max(moved / now / 2, shortfall) * stepWork;
    // Newcomers' products are due either way.
    const kept = members === this.members ? members : members.subarray(0, this.placesOf(members).length);
    return !(this.wasted < this.columns.gramWork(kept));
  }

  renew(members: Int32Array, curvatures: Vector): void {
    this.weights.set(curvatures);
    [this.wasted, this.corrections, this.isFresh] = [0, [], true];
    this.reshape(members, []);
  }

  /** Readies it for `members`, of which those that it holds come first and in their old order. */
  cover(members: Int32Array): void {
    this.isFresh = false;
    if (members !== this.members) this.reshape(members, this.placesOf(members));
  }

  private placesOf(members: Int32Array): number[] {
    const places: number[] = [];
    for (let a = 0; a < this.members.length; a++)
      if (this.members[a] === members[places.length]) places.push(a);
    return places;
  }

  private reshape(members: Int32Array, kept: number[]): void {
    const { columns, matrix, corrections } = this;
    if (corrections.length > 0 || kept.length < matrix.size) this.lasso.forget();
    for (const [weight, vector] of corrections.splice(0)) matrix.addOuter(-weight, vector);
    matrix.keep(kept);
    matrix.extend(columns, members, this.weights);
    for (let a = kept.length; a < members.length; a++) this.diagonal[members[a]] = matrix.diagonal(a);
    this.formingWork +=
      columns.gramWork(members) -
      columns.gramWork(members.subarray(0, kept.length)) +
      columns.workOn(members);
    this.members = members;
  }

  /** Each entry in the unit that gives the matrix today's diagonal. */
  private scalesOf({ members, curvatures, scales }: WorkingSet): Vector {
    for (let a = 0; a < members.length; a++) {
      const growth = curvatures[a] / this.diagonal[members[a]];
      scales[a] = growth > 0 && growth < Infinity ? Math.sqrt(growth) : 1;
    }
    return scales;
  }

  /** The BFGS update for the set's last step, unless a factor dearer than a step would be lost. */
  learn(set: WorkingSet, stepWork: number): void {
    if (this.lasso.factorWork > stepWork) return;
    const [scales, [step, image, fall]] = [this.scalesOf(set), set.spare];
    for (let a = 0; a < step.length; a++) {
      step[a] = set.step[a] * scales[a];
      fall[a] = (set.pullsBefore[a] - set.pulls[a]) / scales[a];
    }
    this.matrix.apply(step, image);
    const [expected, met] = [dot(step, image), dot(step, fall)];
    if (!(met > expected / CREDIBLE && met < CREDIBLE * expected)) return;
    this.matrix.addOuter(1 / met, fall);
    this.matrix.addOuter(-1 / expected, image);
    this.corrections.push([1 / met, fall.slice()], [-1 / expected, image.slice()]);
    this.lasso.forget();
  }

  /**
   * Sets the set's goal to the minimum of the quadratic model plus the penalty's tangent.
   * @param slope That of a member's penalty, if it is followed beyond its first tangent.
   */
  solve(set: WorkingSet, tolerance: number, slope?: (j: number, entry: number) => number): void {
    const [scales, { members, goal, goalPulls, goalPrices, goalUnits }] = [this.scalesOf(set), set];
    for (let a = 0; a < goal.length; a++) {
      goal[a] = set.entries[a] * scales[a];
      goalPulls[a] = set.pulls[a] / scales[a];
      goalPrices[a] = set.prices[a] / scales[a];
      goalUnits[a] = set.units[a] / scales[a];
    }
    const reprice =
      slope &&
      ((): void => {
        for (let a = 0; a < goal.length; a++)
          goalPrices[a] = slope(members[a], goal[a] / scales[a] || 0) / scales[a];
      });
    this.lasso.solve(set, tolerance, reprice);
    for (let a = 0; a < goal.length; a++) goal[a] /= scales[a];
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.lasso.discard();
    this.matrix.discard();
  }
}
