import type { Budget } from "../../core/driver.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import { combine, dot, type Vector } from "../../linalg/vector.js";
import type { Penalty } from "../../penalties/penalty.js";
import { BlockDescent } from "./block-descent.js";
import { Hessian } from "./hessian.js";
import { ImplicitDescent } from "./implicit-descent.js";
import { lengthOf, type Model, penaltyAt } from "./model.js";
import { columnsOf, type GroupProblem, offsetsOf, pullsOn, scoresOf } from "./problem.js";

const MOST_STEPS = 200;
/** What a step costs beside its arithmetic, and the products that one without a Gram matrix takes. */
const [STEP_WORK, IMPLICIT_PRODUCTS] = [3e4, 15];
/** Up to the first of these many unknowns the Gram matrix is always formed, and past the second never. */
const GRAM_SIZES = [250, 1200];
/** Between them, one that has to be renewed may cost this many products. */
const GRAM_PRODUCTS = 65;
/** A model is solved this much more exactly than the problem, so that its support is right. */
const MODEL_TOLERANCE = 1e-3;
/** A Hessian is renewed once the steps on it have cost this many times its price. Sooner saves steps. */
const RENEWAL = 3;

/** A group of m degrees of freedom costs m·penalty(‖B‖/√m, λ). At λ = 0, nothing does. */
export interface Shrinkage {
  readonly penalty: Penalty;
  readonly lambda: number;
}

export interface Point {
  /** Those in use, ascending. */
  readonly groups: readonly number[];
  readonly values: Vector;
}

function hasGram(problem: GroupProblem, list: Int32Array, productWork: number): boolean {
  const size = list.length * problem.loss.outputs;
  const isCheap =
    size ** 2 < productWork &&
    (problem.loss.isQuadratic || Hessian.work(problem, list) < GRAM_PRODUCTS * productWork);
  return size <= GRAM_SIZES[Number(isCheap)];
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
  private readonly rowPulls: Vector;
  private readonly means: Vector;
  private readonly implicit: ImplicitDescent;
  private hessian: Hessian | undefined;
  /** The work of the steps on the present Hessian. */
  private toil = 0;

  constructor(
    readonly problem: GroupProblem,
    private readonly budget: Budget,
  ) {
    [this.scores, this.rowPulls, this.means] = [0, 1, 2].map(
      () => new Float64Array(problem.X.rows * problem.loss.outputs),
    );
    this.value = problem.loss.evaluate(this.scores, this.rowPulls, this.means);
    this.implicit = new ImplicitDescent(problem, budget);
  }

  /** Another engine at the same point. They share the Hessian until either renews it. */
  fork(): GroupNewton {
    const twin = new GroupNewton(this.problem, this.budget);
    twin.hessian = this.hessian;
    twin.moveTo(this.current);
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
    const shrunk = z.subarray(this.problem.loss.outputs);
    return this.problem.ridge && (this.problem.ridge * dot(shrunk, shrunk)) / 2;
  }

  moveTo(point: Point): void {
    const { X, loss } = this.problem;
    this.current = point;
    scoresOf(X, columnsOf(this.problem, point.groups), point.values, this.scores);
    this.value = loss.evaluate(this.scores, this.rowPulls, this.means);
  }

  /** A point's unknowns on other groups, with zeros where it has none. */
  valuesOn(groups: readonly number[], { groups: own, values }: Point = this.current): Vector {
    const [from, to] = [offsetsOf(this.problem, own), offsetsOf(this.problem, groups)];
    const z = new Float64Array(to[groups.length]);
    for (let k = 0, c = 0; k < groups.length; k++) {
      while (own[c] < groups[k]) c++;
      if (own[c] === groups[k])
        for (let i = from[c]; i < from[c + 1]; i++) z[to[k] + i - from[c]] = values[i];
    }
    return z;
  }

  /** Minus the gradient of the loss. */
  pullsOn(list: Int32Array): Vector {
    return pullsOn(this.problem.X, list, this.rowPulls);
  }

  private gradientAt(list: Int32Array, z: Vector): Vector {
    const pulls = this.pullsOn(list);
    for (let i = this.problem.loss.outputs; i < z.length; i++) pulls[i] -= this.problem.ridge * z[i];
    return pulls;
  }

  private curvatureOn(list: Int32Array): DenseMatrix {
    const { problem } = this;
    if (!this.hessian || (!problem.loss.isQuadratic && this.toil >= RENEWAL * Hessian.work(problem, list)))
      [this.hessian, this.toil, this.work] = [
        new Hessian(problem, this.means.slice()),
        0,
        this.work + Hessian.work(problem, list),
      ];
    return this.hessian.on(list);
  }

  /** Has the next Hessian formed anew, at the point of that time. */
  renew(): void {
    this.hessian = undefined;
  }

  /** The objective to second order at the current point, on groups that hold its own. */
  expansion(groups: readonly number[]): { H: DenseMatrix; pulls: Vector } {
    const list = columnsOf(this.problem, groups);
    return { H: this.curvatureOn(list), pulls: this.gradientAt(list, this.valuesOn(groups)) };
  }

  /** The slope of each group's penalty. */
  levelsAt(groups: readonly number[], z: Vector, shrinkage?: Shrinkage): Vector {
    const { freedoms, fixed } = this.problem;
    const [offsets, levels] = [offsetsOf(this.problem, groups), new Float64Array(groups.length)];
    if (!shrinkage?.lambda) return levels;
    for (let k = 0; k < groups.length; k++) {
      const root = Math.sqrt(freedoms[groups[k]]);
      if (root > 0 && !fixed.includes(groups[k]))
        levels[k] =
          root * shrinkage.penalty.slope(lengthOf(z, offsets[k], offsets[k + 1]) / root, shrinkage.lambda);
    }
    return levels;
  }

  /** Moves towards the model's minimum while the true objective falls, and returns the share of the way that it went. */
  private lineSearch(model: Model, list: Int32Array, target: Vector, gain: number): number {
    const { X, loss } = this.problem;
    const { start } = model;
    const before = this.value + this.ridgeAt(start) + penaltyAt(model, start);
    const [from, to, z] = [
      this.scores,
      scoresOf(X, list, target, new Float64Array(this.scores.length)),
      target.slice(),
    ];
    for (let share = 1, scores = to; share > 1e-6; ) {
      const value = loss.evaluate(scores, this.rowPulls, this.means);
      if (value + this.ridgeAt(z) + penaltyAt(model, z) <= before * (1 + 1e-14) - 0.01 * share * gain) {
        [this.value, this.scores] = [value, scores];
        start.set(z);
        return share;
      }
      share /= 3;
      combine(1 - share, start, share, target, z);
      scores = from.map((score, i) => score + share * (to[i] - score));
    }
    loss.evaluate(from, this.rowPulls, this.means);
    return 0;
  }

  /**
   * Descends on the unknowns of `groups`, which ascend, with all others at zero.
   * @param tolerance The last step gains less than this share of the objective.
   */
  solve(groups: readonly number[], tolerance: number, shrinkage?: Shrinkage): Point {
    const { problem } = this;
    const [list, offsets, z] = [
      columnsOf(problem, groups),
      offsetsOf(problem, groups),
      this.valuesOn(groups),
    ];
    const wanted = new Set(groups);
    if (!this.current.groups.every((g) => wanted.has(g))) this.moveTo({ groups, values: z });
    const productWork = 2 * problem.X.workOn(list) * problem.loss.outputs;
    const isExplicit = hasGram(problem, list, productWork);
    // A likelihood has its own units, and need not be followed ever closer to 0.
    const least = problem.loss.isQuadratic ? 0 : problem.rows / 2;
    let levels = this.levelsAt(groups, z, shrinkage);
    for (let step = 0; step < MOST_STEPS && this.budget.remains(); step++) {
      this.steps++;
      const enough = tolerance * (least + this.value + this.ridgeAt(z) + penaltyAt({ offsets, levels }, z));
      const model = {
        offsets,
        levels,
        start: z,
        pulls: this.gradientAt(list, z),
        leastGain: MODEL_TOLERANCE * enough,
        isExact: problem.loss.isQuadratic,
      };
      const target = isExplicit
        ? new BlockDescent(this.curvatureOn(list), model).minimise()
        : this.implicit.minimise(model, list, this.means);
      const gain = target.reduce(
        (total, entry, i) => total + model.pulls[i] * (entry - z[i]),
        penaltyAt(model, z) - penaltyAt(model, target),
      );
      const share = gain > 0 ? this.lineSearch(model, list, target, gain) : 0;
      const isFresh = this.toil === 0 || !isExplicit || problem.loss.isQuadratic;
      const work =
        problem.loss.work + (isExplicit ? productWork + 20 * z.length ** 2 : IMPLICIT_PRODUCTS * productWork);
      this.work += work + STEP_WORK;
      this.toil += share < 1 && gain > enough ? Infinity : work;
      levels = this.levelsAt(groups, z, shrinkage);
      if (gain <= enough || (share === 0 && isFresh)) break;
    }
    const kept = groups.filter((_, k) => levels[k] === 0 || lengthOf(z, offsets[k], offsets[k + 1]) > 0);
    this.current = { groups: kept, values: this.valuesOn(kept, { groups, values: z }) };
    return this.current;
  }
}
