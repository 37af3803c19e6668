import { addScaled, combine, distance, dot, norm, type Vector, zerosLike } from "../../linalg/vector.js";
import { soft } from "../../prox/prox-lp.js";
import type { Witness } from "../../solvers/shared/duality-gap.js";
import type { Gathering } from "./gathering.js";

/** A change of 1 in a shard's loss counts as much as one of 1/√SOFTNESS in the weights. */
const SOFTNESS = 0.03;
/** The step is rebalanced at each restart: faster adapts sooner, and overshoots more. */
const FIRST_STEP = 0.1;
const MAX_STEP_CHANGE = 2;
const MAX_STEP_DRIFT = 1e6;

/** One shard's copy of the weights, and of the bound on its own loss. */
interface Copy {
  readonly w: Vector;
  bound: number;
}

/**
 * Consensus for min Σcⱼ|xⱼ|, by Douglas-Rachford with Halpern's anchoring. The master makes the shards' weights agree, and
 * their bounds average to ε. So one shard may lose more where another loses less, and the limit is that of the whole data.
 */
export class ConsensusSplitting {
  readonly x: Vector;
  private readonly weights: Vector;
  private readonly copies: Copy[];
  private anchors: Copy[] = [];
  private local: Vector[];
  /** An affine function below each shard's loss, from its last projection. */
  private tangents: { gradient: Vector; atZero: number }[] = [];
  /** By how much the copies' bounds average above ε. */
  private price = 0;
  private step = FIRST_STEP;
  private age = 0;
  /** The summed logarithm of the dual over the primal residual, since the restart. */
  private imbalance = 0;

  constructor(
    private readonly shards: Gathering,
    private readonly epsilon: number,
    costs: Vector,
  ) {
    [this.x, this.weights] = [zerosLike(costs), costs.slice()];
    this.copies = shards.shares.map(() => ({ w: zerosLike(costs), bound: epsilon }));
    this.local = shards.shares.map(() => zerosLike(costs));
  }

  private meanOf(term: (copy: Copy, i: number) => number): number {
    return this.copies.reduce((total, copy, i) => total + this.shards.shares[i] * term(copy, i), 0);
  }

  private agree(): void {
    const { x, weights, step } = this;
    this.shards.mean(
      this.copies.map(({ w }) => w),
      x,
    );
    for (let j = 0; j < x.length; j++) x[j] = soft(x[j], step * weights[j]);
    this.price = Math.max(0, this.meanOf(({ bound }) => bound) - this.epsilon);
  }

  /** Anchors at the current point, with a step that balances the primal and the dual residual. */
  restart(): void {
    let factor =
      Math.min(MAX_STEP_CHANGE, Math.max(1 / MAX_STEP_CHANGE, Math.exp(this.imbalance / this.age / 2))) || 1;
    if (Math.abs(Math.log((factor * this.step) / FIRST_STEP)) > Math.log(MAX_STEP_DRIFT)) factor = 1;
    this.step *= factor;
    for (const copy of this.copies) {
      combine(factor, copy.w, 1 - factor, this.x, copy.w);
      copy.bound += (factor - 1) * this.price;
    }
    this.agree();
    this.anchors = this.copies.map(({ w, bound }) => ({ w: w.slice(), bound }));
    [this.age, this.imbalance] = [0, 0];
  }

  /** One round trip; returns the larger of the relative primal and dual residuals. */
  async advance(): Promise<number> {
    const { shards, x, copies, anchors, price } = this;
    const reflect = (i: number) => ({
      point: x.map((entry, j) => 2 * entry - copies[i].w[j]),
      near: this.local[i],
      bound: copies[i].bound - 2 * price,
    });
    const answers = await shards.project(reflect, SOFTNESS);
    this.local = answers.map(({ y }) => y);
    this.tangents = answers.map(({ y, excess }, i) => {
      const { point, bound } = reflect(i);
      const gradient = y.map((entry, j) => (excess > 0 ? ((point[j] - entry) * SOFTNESS) / excess : 0));
      return { gradient, atZero: excess > 0 ? bound + excess - dot(gradient, y) : 0 };
    });
    const gap = Math.sqrt(
      this.meanOf((_, i) => distance(this.local[i], x) ** 2 + (answers[i].excess - price) ** 2 / SOFTNESS),
    );
    const [size, dualSize] = [norm(x), Math.sqrt(this.meanOf(({ w }) => distance(w, x) ** 2))];
    const lean = 1 / (++this.age + 1);
    for (const [i, copy] of copies.entries()) {
      addScaled(2, this.local[i], copy.w);
      addScaled(-2, x, copy.w);
      combine(1 - lean, copy.w, lean, anchors[i].w, copy.w);
      copy.bound = (1 - lean) * (copy.bound + 2 * (answers[i].excess - price)) + lean * anchors[i].bound;
    }
    const previous = x.slice();
    this.agree();
    const [primal, dual] = [gap && gap / size, gap && distance(x, previous) / dualSize];
    if (primal > 0 && dual > 0 && primal + dual < Infinity) this.imbalance += Math.log(dual / primal);
    else if (size === 0) this.imbalance -= 1;
    return Math.max(primal, dual || 0);
  }

  /** The mean of the tangents lies below the whole loss, so it is at most ε wherever that is. */
  witnessAt(x: Vector): Witness | undefined {
    const { tangents } = this;
    if (tangents.length === 0) return undefined;
    const gradient = this.shards.mean(
      tangents.map((tangent) => tangent.gradient),
      zerosLike(x),
    );
    return {
      normal: gradient.map((entry) => -entry),
      slack: this.epsilon - this.meanOf((_, i) => tangents[i].atZero) - dot(gradient, x),
      sizes: zerosLike(x).fill(this.meanOf((_, i) => norm(tangents[i].gradient))),
    };
  }

  /** Takes on weights made at `point`, scaled so that the multipliers keep their size. */
  reweight(weights: Vector, point: Vector): void {
    const sizes = point.map(Math.abs);
    const factor = dot(this.weights, sizes) / dot(weights, sizes);
    if (factor > 0) combine(factor, weights, 0, weights, this.weights);
  }
}
