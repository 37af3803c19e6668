import { DenseMatrix } from "../../linalg/dense.js";
import { Cholesky } from "../../linalg/factor/cholesky.js";
import { GramPulls } from "../../linalg/pinned/gram-pulls.js";
import { combine, type Vector } from "../../linalg/vector.js";
import { lengthOf, type Model, penaltyAt, ROUGH, shrink } from "./model.js";

const MOST_SWEEPS = 300;
/** Added to the diagonal, as a share of it, so that dependent columns have a Newton step too. */
const DAMPING = 1e-11;

/** The least-squares engine for groups: sweeps over the blocks of a Gram matrix, and Newton steps on the support where they crawl. */
export class BlockDescent {
  readonly x: Vector;
  /** Minus the gradient of the quadratic at `x`. */
  private readonly gram: GramPulls;
  /** Gershgorin's bound on each group's curvature. */
  private readonly curvatures: Vector;
  private readonly trial: Vector;

  constructor(
    private readonly H: DenseMatrix,
    private readonly model: Model,
  ) {
    const { offsets, levels, start, pulls } = model;
    [this.x, this.gram, this.trial] = [start.slice(), new GramPulls(H, pulls), start.slice()];
    this.curvatures = levels.map((_, k) => {
      let most = 0;
      for (let i = offsets[k]; i < offsets[k + 1]; i++) {
        let total = 0;
        for (let j = offsets[k]; j < offsets[k + 1]; j++) total += Math.abs(H.data[i * H.columns + j]);
        most = Math.max(most, total);
      }
      return most;
    });
  }

  /** Returns about twice what it has gained. */
  private sweep(): number {
    const { x, gram, trial, curvatures } = this;
    const { offsets, levels } = this.model;
    const { pulls, changes } = gram.views();
    let gain = 0;
    for (let k = 0; k < levels.length; k++) {
      if (!(curvatures[k] > 0)) continue;
      const first = offsets[k];
      const end = offsets[k + 1];
      for (let i = first; i < end; i++) trial[i] = x[i] + pulls[i] / curvatures[k];
      shrink(trial, first, end, levels[k] / curvatures[k]);
      let squares = 0;
      for (let i = first; i < end; i++) {
        changes[i] = trial[i] - x[i];
        squares += changes[i] * changes[i];
        x[i] = trial[i];
      }
      if (squares > 0) gram.move(first, end);
      gain += curvatures[k] * squares;
    }
    return gain;
  }

  /** A quadratic changes by the move times the mean of its gradients at both ends. */
  private objective(): number {
    const { x, model } = this;
    const { pulls } = this.gram.views();
    let fall = 0;
    for (let i = 0; i < x.length; i++) fall += (x[i] - model.start[i]) * (pulls[i] + model.pulls[i]);
    return penaltyAt(model, x) - fall / 2;
  }

  private support(): number[] {
    const { offsets, levels } = this.model;
    return [...levels.keys()].filter(
      (k) => this.curvatures[k] > 0 && (levels[k] === 0 || lengthOf(this.x, offsets[k], offsets[k + 1]) > 0),
    );
  }

  /** Zero outside the groups. Undefined if the factorisation fails. */
  private newtonDirection(groups: readonly number[]): Vector | undefined {
    const { x, H } = this;
    const { offsets, levels } = this.model;
    const free: number[] = [];
    for (const k of groups) for (let i = offsets[k]; i < offsets[k + 1]; i++) free.push(i);
    const size = free.length;
    const [lower, step] = [new Float64Array(size * size), new Float64Array(size)];
    const { pulls } = this.gram.views();
    let a = 0;
    for (const k of groups) {
      const [first, length] = [a, lengthOf(x, offsets[k], offsets[k + 1])];
      const bend = levels[k] && levels[k] / length;
      for (let i = offsets[k]; i < offsets[k + 1]; i++, a++) {
        for (let b = 0; b <= a; b++) lower[a * size + b] = H.data[i * H.columns + free[b]];
        // A group's length bends across its direction only.
        for (let b = first; b <= a && bend > 0; b++)
          lower[a * size + b] += bend * (Number(a === b) - (x[i] / length) * (x[free[b]] / length));
        lower[a * size + a] += DAMPING * (this.curvatures[k] + (offsets[k + 1] - offsets[k] > 1 ? bend : 0));
        step[a] = pulls[i] - bend * x[i];
      }
    }
    const factor = new Cholesky(size);
    const isFactored = factor.factor(new DenseMatrix(size, size, lower));
    if (isFactored) factor.solve(step, step);
    factor.discard();
    const direction = new Float64Array(x.length);
    for (let b = 0; b < size; b++) direction[free[b]] = step[b];
    return isFactored ? direction : undefined;
  }

  /** Goes as far as the first group that turns through zero, and drops that one. True if it did. */
  private newtonStep(groups: readonly number[]): boolean {
    const { offsets, levels } = this.model;
    const direction = this.newtonDirection(groups);
    if (!direction) return false;
    const [from, pulls, objective] = [this.x.slice(), this.gram.views().pulls.slice(), this.objective()];
    let [reach, blocker] = [1, -1];
    for (const k of groups) {
      let [along, squares] = [0, 0];
      for (let i = offsets[k]; i < offsets[k + 1]; i++) {
        along -= from[i] * direction[i];
        squares += from[i] * from[i];
      }
      if (levels[k] > 0 && reach * along > squares) [reach, blocker] = [squares / along, k];
    }
    for (let tries = 0; tries < 4; tries++) {
      combine(1, from, reach, direction, this.x);
      if (blocker >= 0) this.x.fill(0, offsets[blocker], offsets[blocker + 1]);
      combine(1, this.x, -1, from, this.gram.views().changes);
      this.gram.move(0, from.length);
      if (this.objective() <= objective) return blocker >= 0;
      this.x.set(from);
      this.gram.views().pulls.set(pulls);
      [reach, blocker] = [reach / 2, -1];
    }
    return false;
  }

  minimise(): Vector {
    const { offsets, levels, isExact } = this.model;
    if (levels.every((level) => level === 0)) this.newtonStep(this.support());
    let gain = this.sweep();
    const leastGain = Math.max(this.model.leastGain, isExact ? 0 : ROUGH * gain);
    for (
      let sweeps = 0, credit = 0, size = 0;
      sweeps < MOST_SWEEPS && gain > leastGain;
      sweeps++, gain = this.sweep()
    ) {
      if (sweeps % 4 === 0)
        size = this.support().reduce((count, k) => count + offsets[k + 1] - offsets[k], 0);
      const price = size ** 3 / 6 + 15 * size ** 2 + 2e4;
      credit += (size + 100) * this.x.length;
      if (credit < price) continue;
      credit = 0;
      for (let drops = 0; drops < 5 && this.newtonStep(this.support()); ) drops++;
    }
    this.gram.discard();
    return this.x;
  }
}
