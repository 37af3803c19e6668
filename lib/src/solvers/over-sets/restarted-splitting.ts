import type { Iterates } from "../../core/driver.js";
import { combine, distance, norm, scale, type Vector, zerosLike } from "../../linalg/vector.js";
import type { Prox } from "../../prox/prox.js";
import type { SetFamily, SplittingIterate } from "../../sets/family.js";

/** A cap that only sets which barely meet will reach. */
export const SPLITTING_ITERATIONS = 100_000;
/** A restart comes when the residual has fallen to this share, or the run is this share of all steps so far. */
const SUFFICIENT_DECAY = 0.2;
const LONG_RUN = 0.3;
const SHORTEST_RUN = 8;
const MAX_STEP_CHANGE = 4;
/** How far the step may drift from its start. Sets that do not meet would drive it to zero. */
const MAX_STEP_DRIFT = 1e8;

/** The copy of x that belongs to set i is `common` − dᵢ. */
interface Copies {
  readonly common: Vector;
  readonly normals: Vector;
  /** Σdᵢ */
  readonly sum: Vector;
}

/** current ← (1 − lean)·(current + reach·(target − current)) + lean·anchor */
function blend(current: Vector, target: Vector, anchor: Vector, reach: number, lean: number): void {
  const [kept, taken] = [(1 - lean) * (1 - reach), (1 - lean) * reach];
  for (let i = 0; i < current.length; i++)
    current[i] = kept * current[i] + taken * target[i] + lean * anchor[i];
}

/**
 * Douglas-Rachford for min f over an intersection, with one copy of x for each set. Halpern's anchoring with restarts
 * makes it converge linearly on polyhedra, and each restart balances the step between the primal and the dual moves.
 * The state lasts, so a solve with a new f starts from the last one.
 */
export class RestartedSplitting {
  /** The prox's output, so it has exact zeros where f is an ℓ1 norm. */
  readonly x: Vector;
  private readonly copies: Copies;
  private readonly anchor: Copies;
  /** Where a plain step leads. Its common part is x. */
  private readonly target: Copies;
  private readonly anchorX: Vector;
  private readonly reflected: Vector;
  private readonly firstStep: number;

  constructor(
    private readonly family: SetFamily,
    start: Vector,
    private step: number,
  ) {
    this.firstStep = step;
    [this.copies, this.anchor, this.target] = [0, 1, 2].map(() => ({
      common: start.slice(),
      normals: new Float64Array(family.size),
      sum: zerosLike(start),
    }));
    [this.x, this.anchorX, this.reflected] = [this.target.common, start.slice(), zerosLike(start)];
  }

  /** Of the sets, near x. */
  get normals(): Vector {
    return this.target.normals;
  }

  private updateX(prox: Prox): void {
    const { x, copies } = this;
    const count = this.family.count;
    combine(1, copies.common, -1 / count, copies.sum, x);
    prox(x, this.step / count, x);
  }

  private restart(rebalance: boolean): void {
    const { x, anchorX, copies, anchor } = this;
    const dualMove = distance(copies.normals, anchor.normals) / Math.sqrt(this.family.count);
    const balance = Math.sqrt(distance(x, anchorX) / dualMove);
    let factor =
      rebalance && balance >= 0 ? Math.min(MAX_STEP_CHANGE, Math.max(1 / MAX_STEP_CHANGE, balance)) : 1;
    if (Math.abs(Math.log((factor * this.step) / this.firstStep)) > Math.log(MAX_STEP_DRIFT)) factor = 1;
    this.step *= factor;
    anchorX.set(x);
    combine(factor, copies.common, 1 - factor, x, copies.common);
    scale(factor, copies.normals);
    scale(factor, copies.sum);
    for (const part of ["common", "normals", "sum"] as const) anchor[part].set(copies[part]);
  }

  /** Projects each copy's reflection, and returns the root of the squared distances from those projections to x. */
  private project(): number {
    const { x, reflected, copies, target, family } = this;
    combine(2, x, -1, copies.common, reflected);
    family.advance(reflected, copies.normals, target.normals);
    family.sum(target.normals, target.sum);
    const count = family.count;
    let squares = distance(copies.normals, target.normals) ** 2;
    for (let i = 0; i < x.length; i++) {
      const lead = x[i] - copies.common[i];
      squares += lead * (count * lead + 2 * (copies.sum[i] - target.sum[i]));
    }
    return Math.sqrt(Math.abs(squares));
  }

  /** The residual is the copies' gap to x, relative to the smaller of the primal and the dual point. */
  *minimize(prox: Prox): Iterates<SplittingIterate> {
    const { x, copies, target, anchor } = this;
    this.updateX(prox);
    this.restart(false);
    for (let total = 1, k = 0, first = Infinity, restarting = false; ; total++) {
      const gap = this.project();
      // A plain step ends each run; the others reflect, and lean towards the anchor.
      const [reach, lean] = restarting ? [1, 0] : [2, 1 / (k + 2)];
      blend(copies.common, x, anchor.common, reach, lean);
      blend(copies.normals, target.normals, anchor.normals, reach, lean);
      blend(copies.sum, target.sum, anchor.sum, reach, lean);
      yield {
        x,
        normals: target.normals,
        residual: gap === 0 ? 0 : gap / Math.min(norm(x), norm(target.normals)),
      };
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
