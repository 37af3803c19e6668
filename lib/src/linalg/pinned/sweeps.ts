import { InputError } from "../../core/errors.js";
import { OWN_PENALTY, TERMS } from "../kernels/coordinate.js";
import { callCount, heap, reserve } from "../kernels/heap.js";
import { callbacks } from "../kernels/runtime.js";
import type { Vector } from "../vector.js";
import { anderson, DEPTH } from "./anderson.js";
import type { SweepForm } from "./sweep-forms.js";

/** The penalty on a working set. */
export interface SweepPenalty {
  /** The kernels hold the prox of ℓp, and call `shrink` for any other. */
  readonly p: number | undefined;
  readonly nonNegative: boolean;
  /** The prox at a size past the threshold, for the coordinate that was described with this `weight`. */
  shrink(size: number, weight: number): number;
  total(values: Vector): number;
}

/** Coordinate descent on a working set, in kernel memory, so it lasts until the next kernel call from elsewhere. */
export class Sweeps {
  private readonly length: number;
  private readonly terms: number;
  private readonly history: number;
  private readonly scratch: number;
  private state: number;
  private readonly call = callCount();

  /** @param form Just made, for the entries `chosen` of `x`. */
  constructor(
    private readonly form: SweepForm,
    x: Vector,
    private readonly chosen: Int32Array,
    private readonly penalty: SweepPenalty,
  ) {
    const count = chosen.length;
    this.length = count + form.tracked;
    this.terms = reserve(TERMS * count);
    this.state = this.history = reserve((DEPTH + 1) * this.length);
    this.scratch = reserve(DEPTH * (count + DEPTH));
    for (let c = 0, h = heap(); c < count; c++) h[this.state + c] = x[chosen[c]];
    form.start(this.state + count);
  }

  /** Sets the `TERMS` of the coordinate at place `c`. */
  describe(c: number, squares: number, mean: number, weight: number, threshold: number, scale: number): void {
    const [h, at] = [heap(), this.terms + TERMS * c];
    h[at] = squares;
    h[at + 1] = mean;
    h[at + 2] = weight;
    h[at + 3] = threshold;
    h[at + 4] = scale;
  }

  /** Returns what a penalty gave, unless it has used the memory meanwhile. */
  private undisturbed(result: number): number {
    if (callCount() === this.call) return result;
    throw new InputError("penalty", "must not call the library's matrix routines or solvers");
  }

  private objectiveAt(state: number): number {
    const values = heap().subarray(state, state + this.chosen.length);
    return this.form.loss(state) + this.undisturbed(this.penalty.total(values));
  }

  /** Once enough sweeps are stored, moves to Anderson's extrapolation of them if that is lower. True if it was tried. */
  extrapolate(): boolean {
    const { history, length, state } = this;
    if (state < history + DEPTH * length) return false;
    const better =
      anderson(history, length, this.chosen.length, this.scratch) &&
      this.objectiveAt(history) < this.objectiveAt(state);
    if (!better) heap().copyWithin(history, state, state + length);
    this.state = history;
    return true;
  }

  /** Returns the largest scaled change. With `skipZeros`, entries at zero stay there. */
  sweep(skipZeros: boolean): number {
    const { state, length, penalty } = this;
    heap().copyWithin(state + length, state, state + length);
    this.state += length;
    if (!penalty.p) callbacks.shrink = (size, weight) => this.undisturbed(penalty.shrink(size, weight));
    const change = this.form.sweep(
      this.terms,
      this.state,
      penalty.p ?? OWN_PENALTY,
      +penalty.nonNegative,
      +skipZeros,
    );
    callbacks.shrink = undefined;
    return change;
  }

  writeInto(x: Vector): void {
    for (let c = 0, h = heap(); c < this.chosen.length; c++) x[this.chosen[c]] = h[this.state + c];
  }
}
