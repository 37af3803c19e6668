import type { Iterates } from "../core/driver.js";
import { addScaled, combine, distance, norm, type Vector, zerosLike } from "../linalg/vector.js";
import type { ConvexSet } from "../sets/convex-set.js";

/** out ← argmin f(x) + ‖x − v‖²/(2·step); `out` may be `v`. */
export type Prox = (v: Vector, step: number, out: Vector) => void;

/** A restart comes when the residual has fallen to this share, or the run is this share of all steps so far. */
const SUFFICIENT_DECAY = 0.2;
const LONG_RUN = 0.3;
const SHORTEST_RUN = 8;
const MAX_STEP_CHANGE = 4;
/** How far the step may drift from its start. Sets that do not meet would drive it to zero. */
const MAX_STEP_DRIFT = 1e8;

/**
 * Douglas-Rachford for min f over an intersection, with one copy of x for each set. Halpern's anchoring with restarts
 * makes it converge linearly on polyhedra, and each restart balances the step between the primal and the dual moves.
 * The state lasts, so a solve with a new f starts from the last one.
 */
export class RestartedSplitting {
  /** The prox's output, so it has exact zeros where f is an ℓ1 norm. */
  readonly x: Vector;
  private readonly copies: Vector[];
  private readonly anchors: Vector[];
  private readonly anchorX: Vector;
  private readonly y: Vector;
  private readonly firstStep: number;

  constructor(
    private readonly sets: readonly ConvexSet[],
    start: Vector,
    private step: number,
  ) {
    this.firstStep = step;
    [this.x, this.anchorX, this.y] = [start.slice(), start.slice(), zerosLike(start)];
    this.copies = sets.map(() => start.slice());
    this.anchors = sets.map(() => start.slice());
  }

  private updateX(prox: Prox): void {
    const { x, copies } = this;
    x.fill(0);
    for (const z of copies) addScaled(1 / copies.length, z, x);
    prox(x, this.step / copies.length, x);
  }

  private restart(rebalance: boolean): void {
    const { x, anchorX, copies, anchors } = this;
    let dualSquares = 0;
    for (const [s, z] of copies.entries()) {
      for (let i = 0; i < x.length; i++) dualSquares += (z[i] - x[i] - anchors[s][i] + anchorX[i]) ** 2;
    }
    const balance = Math.sqrt(distance(x, anchorX) / Math.sqrt(dualSquares / copies.length));
    let factor =
      rebalance && balance >= 0 ? Math.min(MAX_STEP_CHANGE, Math.max(1 / MAX_STEP_CHANGE, balance)) : 1;
    if (Math.abs(Math.log((factor * this.step) / this.firstStep)) > Math.log(MAX_STEP_DRIFT)) factor = 1;
    this.step *= factor;
    anchorX.set(x);
    for (const [s, z] of copies.entries()) {
      combine(factor, z, 1 - factor, x, z);
      anchors[s].set(z);
    }
  }

  /** The residual is the copies' gap to x, relative to the smaller of the primal and the dual point. */
  *minimize(prox: Prox): Iterates {
    const { x, y, sets, copies, anchors } = this;
    this.updateX(prox);
    this.restart(false);
    for (let total = 1, k = 0, first = Infinity, restarting = false; ; total++) {
      let gapSquares = 0;
      let dualSquares = 0;
      // A plain step ends each run; the others reflect, and lean towards the anchor.
      const [reach, lean] = restarting ? [1, 0] : [2, 1 / (k + 2)];
      for (let s = 0; s < sets.length; s++) {
        const z = copies[s];
        const anchor = anchors[s];
        combine(2, x, -1, z, y);
        sets[s].project(y, y);
        for (let i = 0; i < x.length; i++) {
          gapSquares += (y[i] - x[i]) ** 2;
          dualSquares += (z[i] - x[i]) ** 2;
          z[i] = (1 - lean) * (z[i] + reach * (y[i] - x[i])) + lean * anchor[i];
        }
      }
      const gap = Math.sqrt(gapSquares);
      yield { x, residual: gap === 0 ? 0 : gap / Math.min(norm(x), Math.sqrt(dualSquares)) };
      this.updateX(prox);
      if (restarting) {
        this.restart(true);
        [k, restarting] = [0, false];
      } else {
        if (k++ === 0) first = gap;
        restarting = k >= SHORTEST_RUN && (gap <= SUFFICIENT_DECAY * first || k >= LONG_RUN * total);
      }
    }
  }
}
