import { TriangularFactor } from "../../linalg/factor/triangular-factor.js";
import type { Quadratic } from "../../linalg/pinned/quadratic.js";
import { addScaled, type Vector } from "../../linalg/vector.js";
import type { WorkingSet } from "./working-set.js";

/** The share that is added to the factor's diagonal, which must outweigh rounding where columns are dependent. */
const RIDGE = 1e-13;
/** What a kernel's call costs, in multiply-adds. */
const CALL = 200;
/** The next Newton step carries on from a solve that is cut off after this many sweeps, or steps on a face. */
const [MOST_SWEEPS, MOST_FACE_STEPS] = [1000, 30];

/** Minimises a quadratic plus weighted ℓ1: sweeps find the signs, and a Cholesky factor finishes when they have cost as much. */
export class QuadraticLasso {
  /** Multiply-adds so far, roughly. */
  work = 0;
  private readonly factor: TriangularFactor;
  /** The factor's entries, in its order. */
  private face: number[] = [];

  constructor(
    private readonly hessian: Quadratic,
    mostEntries: number,
  ) {
    this.factor = new TriangularFactor(mostEntries);
  }

  /** Must follow any change of the matrix but growth. */
  forget(): void {
    this.factor.clear();
    this.face = [];
  }

  /** What a change of the matrix would waste. */
  get factorWork(): number {
    return this.face.length ** 3 / 6;
  }

  /**
   * Moves the set's goal, and that goal's pulls with it.
   * @param reprice Brings the goal's prices up to date.
   */
  solve(set: WorkingSet, tolerance: number, reprice?: () => void): void {
    const { goal: entries, goalPulls: pulls, goalPrices: prices, goalUnits: units } = set;
    const sweepWork = entries.length * (entries.length + 50);
    let [toil, faceSteps, before] = [0, 0, Infinity];
    for (let sweeps = 0; sweeps < MOST_SWEEPS && faceSteps < MOST_FACE_STEPS; sweeps++) {
      const change = this.hessian.sweep(entries, pulls, prices, units);
      this.work += sweepWork;
      toil += sweepWork;
      reprice?.();
      if (!(change > tolerance) && !(reprice && sweeps === 0)) return;
      const ahead = change < before ? Math.log(tolerance / change) / Math.log(change / before) : Infinity;
      before = change;
      const price = this.updateWork(entries) + 2 * sweepWork;
      if (toil < price / 2 || ahead * sweepWork < price) continue;
      this.work += price;
      this.stepOnFace(set);
      reprice?.();
      [toil, before] = [0, Infinity];
      faceSteps++;
    }
  }

  private updateWork(entries: Vector): number {
    let [count, kept] = [0, 0];
    for (let a = 0; a < entries.length; a++) if (entries[a] !== 0) count++;
    for (const a of this.face) if (entries[a] !== 0) kept++;
    return (
      (count - kept) * ((count * count) / 4 + CALL * (2 + count / 8)) +
      (this.face.length - kept) * count * count
    );
  }

  /** Brings the factor to the support. */
  private update(entries: Vector, isHeld: Vector, column: Vector): void {
    const { face, factor } = this;
    isHeld.fill(0);
    for (let k = face.length - 1; k >= 0; k--) {
      if (entries[face[k]] === 0) this.remove(k);
      else isHeld[face[k]] = 1;
    }
    for (let a = 0; a < entries.length; a++) {
      if (entries[a] === 0 || isHeld[a]) continue;
      const diagonal = this.hessian.diagonal(a);
      if (!(diagonal > 0)) continue;
      this.hessian.read(a, face, column);
      factor.solveTransposed(column);
      let outside = (1 + RIDGE) * diagonal;
      for (let k = 0; k < face.length; k++) outside -= column[k] * column[k];
      factor.append(column, Math.sqrt(Math.max(Math.abs(outside), RIDGE * diagonal)));
      face.push(a);
    }
  }

  private remove(position: number): void {
    this.factor.remove(position);
    this.face.splice(position, 1);
  }

  /** To the minimum over the signed support. An entry that would change sign stops at zero and stays. */
  private stepOnFace({ goal: entries, goalPulls: pulls, goalPrices: prices, spare }: WorkingSet): void {
    const [start, left, direction] = spare;
    this.update(entries, left, direction);
    const { face, factor } = this;
    start.set(entries);
    for (const a of face) left[a] = pulls[a] - prices[a] * Math.sign(entries[a]);
    for (let blocking = 0; blocking >= 0 && face.length > 0; ) {
      for (let k = 0; k < face.length; k++) direction[k] = left[face[k]];
      factor.solveTransposed(direction);
      factor.solve(direction);
      let length = 1;
      blocking = -1;
      for (let k = 0; k < face.length; k++) {
        const a = face[k];
        if (prices[a] === 0 || start[a] * (entries[a] + length * direction[k]) >= 0) continue;
        length = Math.max(0, -entries[a] / direction[k]);
        blocking = k;
      }
      for (let k = 0; k < face.length; k++) {
        entries[face[k]] += length * direction[k];
        left[face[k]] *= 1 - length;
      }
      if (blocking < 0) break;
      entries[face[blocking]] = 0;
      this.remove(blocking);
    }
    addScaled(-1, entries, start);
    this.hessian.apply(start, direction);
    addScaled(1, direction, pulls);
  }

  /** Gives up the memory; it must not be used again. */
  discard(): void {
    this.factor.discard();
  }
}
