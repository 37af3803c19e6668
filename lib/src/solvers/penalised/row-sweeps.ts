import { Random } from "../../core/random.js";
import type { SparseWeightedColumns } from "../../linalg/pinned/weighted-columns.js";
import {
  addScaled,
  combine,
  dot,
  multiplyEntries,
  scale,
  supportOf,
  type Vector,
} from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { MOST_MEMBERS } from "./kept-hessian.js";
import { vectors, type WorkingSet } from "./working-set.js";

/** The sweeps that a step is taken to need at least, and those after which the next step carries on. */
const [FEWEST, MOST] = [4, 100];
/** Conjugate gradients take over after this many sweeps, if the last changed this many times the tolerance. */
const SLOW = { sweeps: 4, excess: 3 };
/** They do not see signs change, so they are cut off after this many steps, and their move is tried at this many lengths. */
const [FACE_STEPS, SHORTENINGS] = [25, 3];

/**
 * Solves a Newton step's model without a Hessian, by coordinate descent on the rows of a sparse matrix. The order is
 * shuffled, since a fixed one crawls where many columns share a direction, as counts of words do. Conjugate gradients
 * finish what sweeps leave.
 */
export class RowSweeps {
  private readonly random = new Random(1);
  /** The model's pulls on the rows, and room for a change of their scores. */
  private readonly pulls: Vector;
  private readonly scores: Vector;
  /** About the sweeps that the next step will take. */
  private expected = FEWEST;

  constructor(private readonly columns: SparseWeightedColumns) {
    [this.pulls, this.scores] = vectors(2, columns.rows);
  }

  private sweepWork(members: Int32Array): number {
    return 2 * this.columns.workOn(members) + 50 * members.length + 2 * this.columns.rows;
  }

  /** The sweeps that cost as much as a step on a Hessian: its share of a new one and of a factor, and passes over it. */
  private affordable(members: Int32Array): number {
    const { length } = members;
    if (length > MOST_MEMBERS) return Infinity;
    return (
      (this.columns.gramWork(members) / 2 + length * length * (20 + length / 20)) / this.sweepWork(members)
    );
  }

  pays(members: Int32Array): boolean {
    return this.affordable(members) >= this.expected;
  }

  /**
   * Sets the set's goal, and returns the work.
   * @param reprice Brings the goal's prices up to date.
   */
  solve(
    set: WorkingSet,
    rows: { pulls: Vector; curvatures: Vector },
    tolerance: number,
    reprice?: () => void,
  ): number {
    const { members, goal, goalPrices, curvatures, units } = set;
    goal.set(set.entries);
    goalPrices.set(set.prices);
    this.pulls.set(rows.pulls);
    const most = Math.min(MOST, this.affordable(members));
    let [order, sweeps, change] = [upTo(members.length), 0, Infinity];
    for (let inRow = 0; change > tolerance && sweeps < most; sweeps++, inRow++) {
      // Zeros that have stayed for two sweeps mostly stay on, and the next step looks at them again.
      if (sweeps === 2) order = order.filter((a) => goal[a] !== 0);
      if (inRow >= SLOW.sweeps && change > SLOW.excess * tolerance) {
        sweeps += this.stepOnFace(set, rows.curvatures, tolerance, Math.min(FACE_STEPS, most - sweeps));
        inRow = 0;
      }
      this.shuffle(order);
      change = this.columns.sweep(
        order,
        members,
        goal,
        [goalPrices, curvatures, units],
        this.pulls,
        rows.curvatures,
      );
      reprice?.();
    }
    this.expected = Math.max(FEWEST, (this.expected + (change > tolerance ? 2 : 1) * sweeps) / 2);
    return (sweeps + 1) * this.sweepWork(members);
  }

  /** Conjugate gradients on the signed support of the goal. Returns their number. */
  private stepOnFace(set: WorkingSet, weights: Vector, tolerance: number, most: number): number {
    const { columns, pulls, scores } = this;
    const { goal, goalPrices, curvatures, units } = set;
    const face = new Int32Array(supportOf(goal));
    const list = face.map((a) => set.members[a]);
    const [left, scaled, direction, image, move] = vectors(5, face.length);
    columns.correlate(list, pulls, left);
    for (let k = 0; k < face.length; k++) left[k] -= goalPrices[face[k]] * Math.sign(goal[face[k]]);
    let steps = 0;
    for (let before = Infinity; steps < most; steps++) {
      let breach = 0;
      for (let k = 0; k < face.length; k++) {
        scaled[k] = left[k] / curvatures[face[k]];
        breach = Math.max(breach, Math.abs(left[k]) / units[face[k]]);
      }
      if (!(breach > tolerance / 2)) break;
      const size = dot(left, scaled);
      combine(1, scaled, size / before, direction, direction);
      before = size;
      columns.combine(list, direction, scores);
      multiplyEntries(weights, scores, scores);
      columns.correlate(list, scores, image);
      const length = size / dot(direction, image);
      addScaled(length, direction, move);
      addScaled(-length, image, left);
    }
    for (let k = 0; k < SHORTENINGS && !this.accepts(set, face, list, move, weights); k++) scale(0.25, move);
    return steps + 1;
  }

  /** Moves the goal on its face, with no entry past zero, if that lowers the model. */
  private accepts(
    { goal, goalPrices }: WorkingSet,
    face: Int32Array,
    list: Int32Array,
    move: Vector,
    weights: Vector,
  ): boolean {
    const { pulls, scores } = this;
    const step = move.slice();
    let change = 0;
    for (let k = 0; k < face.length; k++) {
      const [entry, price] = [goal[face[k]], goalPrices[face[k]]];
      if (price > 0 && entry * (entry + step[k]) < 0) step[k] = -entry;
      change += price * Math.sign(entry) * step[k];
    }
    this.columns.combine(list, step, scores);
    for (let i = 0; i < scores.length; i++) change += scores[i] * ((weights[i] * scores[i]) / 2 - pulls[i]);
    if (!(change < 0)) return false;
    for (let k = 0; k < face.length; k++) goal[face[k]] += step[k];
    for (let i = 0; i < scores.length; i++) pulls[i] -= weights[i] * scores[i];
    return true;
  }

  private shuffle(order: Int32Array): void {
    for (let last = order.length - 1; last > 0; last--) {
      const other = Math.floor(this.random.uniform() * (last + 1));
      const moved = order[other];
      order[other] = order[last];
      order[last] = moved;
    }
  }
}
