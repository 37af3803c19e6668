import type { Budget } from "../../core/driver.js";
import { combine, type Vector } from "../../linalg/vector.js";
import { pooledCopy, pooledZeros } from "../../numeric/pooled.js";
import { lpExponent } from "../../penalties/lp.js";
import type { Penalty } from "../../penalties/penalty.js";
import { BlockDescent } from "./block-descent.js";
import { Hessian } from "./hessian.js";
import { canSweep, ImplicitDescent } from "./implicit-descent.js";
import { lengthOf, type Model, penaltyAt } from "./model.js";
import { columnsOf, type GroupProblem, offsetsOf, pullsOn, scoresOf } from "./problem.js";

const MOST_STEPS = 200;
/** What a step costs beside its arithmetic, and the products that one without a Gram matrix takes. */
const [STEP_WORK, IMPLICIT_PRODUCTS] = [3e4, 15];
/** Up to the first of these many unknowns the Gram matrix is always formed, and past the second never. */
const GRAM_SIZES = [250, 1200];
/** Between them, one that has to be renewed may cost this many products. */
const GRAM_PRODUCTS = 65;
/** Sweeps over sparse columns beat their Gram matrix from this many, unless the tolerance is as fine as the second. */
const [FEWEST_SWEPT, FINEST_SWEPT] = [60, 1e-8];
/** A model is solved this much more exactly than the problem, so that its support is right. */
const MODEL_TOLERANCE = 1e-3;
/** A Hessian is renewed once the steps on it have cost this many times its price. Sooner saves steps. */
const RENEWAL = 3;
/** A step on a model that is the problem itself leaves less than this share of its gain, which is rounding. */
const LEFT_BY_EXACT = 1e-6;

/** A group of m degrees of freedom costs m·penalty(‖B‖/√m, λ). At λ = 0, nothing does. */
export interface Shrinkage {
  readonly penalty: Penalty;
  readonly lambda: number;
}

export interface Point {
  /** Those in use, ascending. */
  readonly groups: readonly number[];
  /** Pooled, and never changed. */
  readonly values: Vector;
}

function hasGram(problem: GroupProblem, list: Int32Array, productWork: number): boolean {
  const size = list.length * problem.loss.outputs;
  const isCheap =
    size ** 2 < productWork &&
    (problem.loss.isQuadratic || Hessian.work(problem, list) < GRAM_PRODUCTS * productWork);
  return size <= GRAM_SIZES[Number(isCheap)];
}

/** For lists that ascend. */
function isWithin(some: readonly number[], all: readonly number[]): boolean {
  let found = 0;
  for (let k = 0; k < all.length && found < some.length; k++) if (all[k] === some[found]) found++;
  return found === some.length;
}

/** Proximal Newton steps: each solves a weighted least-squares model of the loss, under the penalty's tangent. */
export class GroupNewton {
  /** The loss at the current point. */
  value = 0;
  /** Steps so far, and about their multiply-adds. */
  steps = 0;
  work = 0;
  private current: Point = { groups: [], values: new Float64Array(0) };
  private scores: Vector;
  /** Room for the scores at a step's end. */
  private spare: Vector;
  private readonly rowPulls: Vector;
  private readonly means: Vector;
  private readonly implicit: ImplicitDescent;
  private hessian: Hessian | undefined;
  /** The work of the steps on the present Hessian. */
  private toil = 0;

  constructor(
    readonly problem: GroupProblem,
    private readonly budget: Budget,
    start?: Point,
  ) {
    [this.scores, this.spare, this.rowPulls, this.means] = [0, 1, 2, 3].map(() =>
      pooledZeros(problem.X.rows * problem.loss.outputs),
    );
    if (start) this.moveTo(start);
    else this.value = problem.loss.evaluate(this.scores, this.rowPulls, this.means);
    this.implicit = new ImplicitDescent(problem, budget);
  }

  /** Another engine at the same point. They share the Hessian until either renews it. */
  fork(): GroupNewton {
    const twin = new GroupNewton(this.problem, this.budget, this.current);
    twin.hessian = this.hessian;
    return twin;
  }

  get point(): Point {
    return this.current;
  }

  /** The loss with the ridge. */
  get objective(): number {
    return this.value + this.ridgeAt(this.current.values);
  }

  private ridgeAt(z: Vector): number {
    const { ridge, loss } = this.problem;
    let squares = 0;
    if (ridge > 0) for (let i = loss.outputs; i < z.length; i++) squares += z[i] * z[i];
    return (ridge * squares) / 2;
  }

  moveTo(point: Point): void {
    const { X, loss } = this.problem;
    this.current = point;
    scoresOf(X, columnsOf(this.problem, point.groups), point.values, this.scores);
    this.value = loss.evaluate(this.scores, this.rowPulls, this.means);
  }

  /** A point's unknowns on other groups, with zeros where it has none. */
  valuesOn(groups: readonly number[], { groups: own, values }: Point = this.current): Vector {
    const { starts, loss } = this.problem;
    const widthOf = (g: number): number => (starts[g + 1] - starts[g]) * loss.outputs;
    let size = 0;
    for (const g of groups) size += widthOf(g);
    const z = pooledZeros(size);
    for (let k = 0, c = 0, from = 0, to = 0; k < groups.length && c < own.length; k++) {
      while (c < own.length - 1 && own[c] < groups[k]) from += widthOf(own[c++]);
      const width = widthOf(groups[k]);
      if (own[c] === groups[k]) for (let i = 0; i < width; i++) z[to + i] = values[from + i];
      to += width;
    }
    return z;
  }

  /** Minus the gradient of the loss. */
  pullsOn(list: Int32Array, out?: Vector): Vector {
    return pullsOn(this.problem.X, list, this.rowPulls, out);
  }

  private gradientAt(list: Int32Array, z: Vector): Vector {
    const pulls = this.pullsOn(list);
    for (let i = this.problem.loss.outputs; i < z.length; i++) pulls[i] -= this.problem.ridge * z[i];
    return pulls;
  }

  private hessianFor(list: Int32Array): Hessian {
    const { problem } = this;
    if (this.hessian && (problem.loss.isQuadratic || this.toil < RENEWAL * Hessian.work(problem, list)))
      return this.hessian;
    this.toil = 0;
    this.work += Hessian.work(problem, list);
    this.hessian = new Hessian(problem, pooledCopy(this.means));
    return this.hessian;
  }

  /** Has the next Hessian formed anew, at the point of that time. */
  renew(): void {
    this.hessian = undefined;
  }

  /** The objective to second order at the current point, on groups that hold its own. H is row by row. */
  expansion(groups: readonly number[]): { H: Vector; pulls: Vector } {
    const list = columnsOf(this.problem, groups);
    const hessian = this.hessianFor(list);
    const slots = hessian.slotsOf(list);
    const H = hessian.write(slots, pooledZeros(slots.length ** 2));
    return { H, pulls: this.gradientAt(list, this.valuesOn(groups)) };
  }

  /** The slope of each group's penalty. */
  levelsAt(groups: readonly number[], z: Vector, shrinkage?: Shrinkage): Vector {
    const { freedoms, fixed, starts, loss } = this.problem;
    const levels = pooledZeros(groups.length);
    if (!shrinkage?.lambda) return levels;
    const { penalty, lambda } = shrinkage;
    const isLinear = lpExponent(penalty) === 1;
    for (let k = 0, first = 0, f = 0; k < groups.length; k++) {
      const g = groups[k];
      const end = first + (starts[g + 1] - starts[g]) * loss.outputs;
      const root = Math.sqrt(freedoms[g]);
      while (f < fixed.length - 1 && fixed[f] < g) f++;
      if (root > 0 && fixed[f] !== g)
        levels[k] = root * (isLinear ? lambda : penalty.slope(lengthOf(z, first, end) / root, lambda));
      first = end;
    }
    return levels;
  }

  /**
   * Moves towards the model's minimum while the true objective falls, and returns the share of the way that it went.
   * @param before The objective at the model's start.
   */
  private lineSearch(model: Model, list: Int32Array, target: Vector, gain: number, before: number): number {
    const { X, loss } = this.problem;
    const { start } = model;
    const from = this.scores;
    const to = scoresOf(X, list, target, this.spare);
    for (let share = 1; share > 1e-6; share /= 3) {
      const value = loss.evaluate(to, this.rowPulls, this.means);
      if (
        value + this.ridgeAt(target) + penaltyAt(model, target) <=
        before * (1 + 1e-14) - 0.01 * share * gain
      ) {
        this.value = value;
        this.scores = to;
        this.spare = from;
        start.set(target);
        return share;
      }
      combine(2 / 3, start, 1 / 3, target, target);
      combine(2 / 3, from, 1 / 3, to, to);
    }
    loss.evaluate(from, this.rowPulls, this.means);
    return 0;
  }

  /** Makes the current point that of the groups that are not shrunk to zero. */
  private keepNonzero(groups: readonly number[], offsets: Int32Array, levels: Vector, z: Vector): Point {
    const kept: number[] = [];
    for (let k = 0; k < groups.length; k++)
      if (levels[k] === 0 || lengthOf(z, offsets[k], offsets[k + 1]) > 0) kept.push(groups[k]);
    const values = kept.length === groups.length ? z : this.valuesOn(kept, { groups, values: z });
    this.current = { groups: kept, values };
    return this.current;
  }

  /**
   * Descends on the unknowns of `groups`, which ascend, with all others at zero.
   * @param tolerance The last step gains less than this share of the objective.
   */
  solve(groups: readonly number[], tolerance: number, shrinkage?: Shrinkage): Point {
    const { problem } = this;
    const { isQuadratic } = problem.loss;
    const list = columnsOf(problem, groups);
    const offsets = offsetsOf(problem, groups);
    const z = this.valuesOn(groups);
    if (!isWithin(this.current.groups, groups)) this.moveTo({ groups, values: z });
    const productWork = 2 * problem.X.workOn(list) * problem.loss.outputs;
    const isSwept =
      tolerance > FINEST_SWEPT &&
      list.length > FEWEST_SWEPT &&
      list.length ** 2 > productWork / 3 &&
      canSweep(problem, offsets);
    const isExplicit = !isSwept && hasGram(problem, list, productWork);
    const work =
      problem.loss.work + (isExplicit ? productWork + 20 * z.length ** 2 : IMPLICIT_PRODUCTS * productWork);
    const isConcave = shrinkage !== undefined && lpExponent(shrinkage.penalty) !== 1;
    // A likelihood has its own units, and need not be followed ever closer to 0.
    const least = isQuadratic ? 0 : problem.rows / 2;
    let levels = this.levelsAt(groups, z, shrinkage);
    for (let step = 0; step < MOST_STEPS && this.budget.remains(); step++) {
      this.steps++;
      const penalty = penaltyAt({ offsets, levels }, z);
      const before = this.value + this.ridgeAt(z) + penalty;
      const enough = tolerance * (least + before);
      const pulls = this.gradientAt(list, z);
      const model = {
        offsets,
        levels,
        start: z,
        pulls,
        leastGain: MODEL_TOLERANCE * enough,
        isExact: isQuadratic,
      };
      const descent = isExplicit ? new BlockDescent(this.hessianFor(list), list, model) : undefined;
      const target =
        descent?.minimise() ?? this.implicit[isSwept ? "sweep" : "minimise"](model, list, this.means);
      let gain = penalty - penaltyAt(model, target);
      for (let i = 0; i < z.length; i++) gain += pulls[i] * (target[i] - z[i]);
      const share = gain > 0 ? this.lineSearch(model, list, target, gain, before) : 0;
      const isFresh = this.toil === 0 || !isExplicit || isQuadratic;
      this.work += work + STEP_WORK;
      this.toil += share < 1 && gain > enough ? Infinity : work;
      if (isConcave) levels = this.levelsAt(groups, z, shrinkage);
      const isExact = isQuadratic && !isConcave && share === 1 && descent?.isSolved;
      if ((isExact ? LEFT_BY_EXACT * gain : gain) <= enough || (share === 0 && isFresh)) break;
    }
    return this.keepNonzero(groups, offsets, levels, z);
  }
}
