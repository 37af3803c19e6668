import { UpdatableQr } from "../linalg/factor/updatable-qr.js";
import { addScaled, dot, type Vector } from "../linalg/vector.js";

/** ⟨normal, x⟩ ≤ offset, for a unit normal. */
export interface Cut {
  readonly normal: Vector;
  readonly offset: number;
}

interface ActiveCut extends Cut {
  multiplier: number;
  /** How far the target lies beyond the cut. */
  excess: number;
}

/**
 * The point nearest to a target among those that meet a growing list of cuts, by a dual active-set method.
 * Only the cuts that hold the point back are kept, so there are never more than dimensions.
 */
export class Polyhedron {
  readonly nearest: Vector;
  private readonly cuts: ActiveCut[] = [];
  private readonly qr: UpdatableQr;
  private readonly target: Vector;
  private readonly work: Vector;
  private readonly coordinates: Vector;
  private inset = 0;

  constructor(dimension: number) {
    [this.nearest, this.target, this.work, this.coordinates] = [0, 1, 2, 3].map(
      () => new Float64Array(dimension),
    );
    this.qr = new UpdatableQr(new Float64Array(dimension), dimension);
  }

  /** Starts on a new target from the present cuts, each moved inwards by `inset`. */
  aim(target: Vector, inset: number): void {
    this.target.set(target);
    this.inset = inset;
    for (const cut of this.cuts) cut.excess = this.excessOver(cut);
    this.settle();
  }

  /** Adds a cut that `nearest` breaks. False if no point meets them all; `aim` must then be called again. */
  add(cut: Cut): boolean {
    const { qr, work } = this;
    let multiplier = 0;
    while (!qr.append(1, (memory, address) => memory.set(cut.normal, address), work)[0]) {
      // The normal is a combination of the others, so it takes over their weight until one has none.
      qr.solve(work);
      const step = this.stepToFirstZero((i) => -work[i], Infinity);
      if (step === Infinity) return false;
      multiplier += step;
    }
    this.cuts.push({ ...cut, multiplier, excess: this.excessOver(cut) });
    this.settle();
    return true;
  }

  /** Gives up the memory; the polyhedron must not be used again. */
  discard(): void {
    this.qr.discard();
  }

  private excessOver({ normal, offset }: Cut): number {
    return dot(normal, this.target) - offset + this.inset;
  }

  /** Moves the multipliers at these rates until one is zero, and drops its cut; or as far as `longest`. Returns the step. */
  private stepToFirstZero(rate: (i: number) => number, longest: number): number {
    const { cuts } = this;
    let [step, first] = [longest, -1];
    for (let i = 0; i < cuts.length; i++) {
      if (rate(i) < 0 && cuts[i].multiplier < -step * rate(i))
        [step, first] = [-cuts[i].multiplier / rate(i), i];
    }
    if (step === Infinity) return step;
    for (let i = 0; i < cuts.length; i++)
      cuts[i].multiplier = Math.max(0, cuts[i].multiplier + step * rate(i));
    if (first >= 0) {
      cuts.splice(first, 1);
      this.qr.remove(first);
    }
    return step;
  }

  /** Projects the target onto all the kept planes at once, dropping those that would pull rather than push. */
  private settle(): void {
    const { cuts, qr, work, coordinates, nearest } = this;
    for (let before = Infinity; cuts.length > 0 && cuts.length < before; ) {
      before = cuts.length;
      for (let i = 0; i < cuts.length; i++) coordinates[i] = cuts[i].excess;
      qr.solveTransposed(coordinates);
      work.set(coordinates);
      qr.solve(work);
      this.stepToFirstZero((i) => work[i] - cuts[i].multiplier, 1);
    }
    if (cuts.length > 0) qr.offsetRemainder(-1, coordinates, nearest);
    else nearest.fill(0);
    addScaled(1, this.target, nearest);
  }
}
