import { GroupSweeps } from "../../linalg/pinned/group-sweeps.js";
import { addScaled, combine, type Vector } from "../../linalg/vector.js";
import { pooledCopy, pooledZeros } from "../../numeric/pooled.js";
import type { Hessian } from "./hessian.js";
import { lengthOf, type Model, penaltyAt, ROUGH } from "./model.js";

const MOST_SWEEPS = 300;
/** Added to the diagonal, as a share of it, so that dependent columns have a Newton step too. */
const DAMPING = 1e-11;

/** The least-squares engine for groups: sweeps over the blocks of a Gram matrix, and Newton steps on the support where they crawl. */
export class BlockDescent {
  /** Whether `minimise` reached the model's minimum, and did not just run out of sweeps. */
  isSolved = false;
  private readonly state: GroupSweeps;

  /** @param list The columns of the model's unknowns. */
  constructor(
    hessian: Hessian,
    list: Int32Array,
    private readonly model: Model,
  ) {
    const { offsets, levels, start, pulls } = model;
    const slots = hessian.slotsOf(list);
    this.state = new GroupSweeps(offsets, levels, start, pulls);
    const { H, curvatures } = this.state;
    hessian.write(slots, H);
    // Gershgorin's bound.
    for (let k = 0; k < levels.length; k++) {
      let most = 0;
      for (let i = offsets[k]; i < offsets[k + 1]; i++) {
        let total = 0;
        for (let j = offsets[k]; j < offsets[k + 1]; j++) total += Math.abs(H[i * start.length + j]);
        most = Math.max(most, total);
      }
      curvatures[k] = most;
    }
  }

  /** A quadratic changes by the move times the mean of its gradients at both ends. */
  private objective(): number {
    const { model } = this;
    const { x, pulls } = this.state;
    let fall = 0;
    for (let i = 0; i < x.length; i++) fall += (x[i] - model.start[i]) * (pulls[i] + model.pulls[i]);
    return penaltyAt(model, x) - fall / 2;
  }

  private support(): number[] {
    const { offsets, levels } = this.model;
    const { x, curvatures } = this.state;
    const groups: number[] = [];
    for (let k = 0; k < levels.length; k++)
      if (curvatures[k] > 0 && (levels[k] === 0 || lengthOf(x, offsets[k], offsets[k + 1]) > 0))
        groups.push(k);
    return groups;
  }

  /** Factors the objective's Hessian on the `free` unknowns, which are those of the groups, and returns their Newton step. */
  private newtonDirection(groups: readonly number[], free: readonly number[]): Vector {
    const { x, H, pulls, curvatures, lower, changes: step } = this.state;
    const { offsets, levels } = this.model;
    const size = free.length;
    let a = 0;
    for (const k of groups) {
      const first = a;
      const isWide = offsets[k + 1] - offsets[k] > 1;
      const length = lengthOf(x, offsets[k], offsets[k + 1]);
      const bend = levels[k] && levels[k] / length;
      for (let i = offsets[k]; i < offsets[k + 1]; i++, a++) {
        for (let b = 0, to = a * size, from = i * x.length; b <= a; b++) lower[to + b] = H[from + free[b]];
        // A group's length bends across its direction only.
        for (let b = first; b <= a && isWide && bend > 0; b++)
          lower[a * size + b] += bend * (Number(a === b) - (x[i] / length) * (x[free[b]] / length));
        lower[a * size + a] += DAMPING * (curvatures[k] + (isWide ? bend : 0));
        step[a] = pulls[i] - bend * x[i];
      }
    }
    this.state.factor(size);
    return this.solved(size);
  }

  private solved(size: number): Vector {
    const { changes } = this.state;
    const out = pooledZeros(size);
    this.state.solve(size);
    for (let b = 0; b < size; b++) out[b] = changes[b];
    return out;
  }

  /** The share of a step at which the first group turns through zero, that group, and its place among the free unknowns. */
  private firstTurn(
    groups: readonly number[],
    direction: Vector,
  ): { reach: number; group: number; place: number } {
    const { offsets, levels } = this.model;
    const { x } = this.state;
    const turn = { reach: 1, group: -1, place: -1 };
    let b = 0;
    for (const k of groups) {
      const place = b;
      let along = 0;
      let squares = 0;
      for (let i = offsets[k]; i < offsets[k + 1]; i++, b++) {
        along -= x[i] * direction[b];
        squares += x[i] * x[i];
      }
      if (levels[k] > 0 && turn.reach * along > squares) {
        turn.reach = squares / along;
        turn.group = k;
        turn.place = place;
      }
    }
    return turn;
  }

  /**
   * Moves `x` by Newton's step. An unknown that reaches zero stays there, and the step bends to suit, for one more solve on the same factor.
   * A wider group that does so ends it, and then the result is true.
   */
  private follow(groups: readonly number[]): boolean {
    const { offsets } = this.model;
    const { x, changes } = this.state;
    const free: number[] = [];
    for (const k of groups) for (let i = offsets[k]; i < offsets[k + 1]; i++) free.push(i);
    const size = free.length;
    const direction = this.newtonDirection(groups, free);
    // For each unknown that is held: a column of the inverse Hessian, given those held before it.
    const held: { place: number; column: Vector }[] = [];
    for (;;) {
      const { reach, group, place } = this.firstTurn(groups, direction);
      for (let b = 0; b < size; b++) x[free[b]] += reach * direction[b];
      if (group < 0) return false;
      x.fill(0, offsets[group], offsets[group + 1]);
      if (offsets[group + 1] - offsets[group] > 1) return true;
      changes.fill(0)[place] = 1;
      const column = this.solved(size);
      for (const other of held)
        addScaled(-column[other.place] / other.column[other.place], other.column, column);
      if (!(column[place] > 0)) return true;
      combine(1 - reach, direction, (-(1 - reach) * direction[place]) / column[place], column, direction);
      held.push({ place, column });
      for (const each of held) direction[each.place] = 0;
    }
  }

  /** Keeps as much of a Newton step as lowers the objective. True if it was cut short by a group that it dropped. */
  private newtonStep(): boolean {
    const { x, pulls, changes } = this.state;
    const from = pooledCopy(x);
    const pullsBefore = pooledCopy(pulls);
    const objective = this.objective();
    const isCutShort = this.follow(this.support());
    for (let tries = 0; tries < 4; tries++) {
      combine(1, x, -1, from, changes);
      this.state.move();
      if (this.objective() <= objective) return isCutShort && tries === 0;
      combine(0.5, x, 0.5, from, x);
      pulls.set(pullsBefore);
    }
    x.set(from);
    return false;
  }

  minimise(): Vector {
    const { state } = this;
    const { offsets, levels, isExact } = this.model;
    if (levels.every((level) => level === 0)) this.newtonStep();
    let gain = state.sweep();
    const leastGain = Math.max(this.model.leastGain, isExact ? 0 : ROUGH * gain);
    for (
      let sweeps = 0, credit = 0, size = 0;
      sweeps < MOST_SWEEPS && gain > leastGain;
      sweeps++, gain = state.sweep()
    ) {
      if (sweeps % 8 === 0)
        size = this.support().reduce((count, k) => count + offsets[k + 1] - offsets[k], 0);
      const price = size ** 3 / 6 + 10 * size ** 2 + 6e3;
      credit += (size + 60) * state.x.length;
      if (credit < price) continue;
      credit = 0;
      for (let drops = 0; drops < 5 && this.newtonStep(); ) drops++;
    }
    this.isSolved = gain <= leastGain;
    return pooledCopy(state.x);
  }
}
