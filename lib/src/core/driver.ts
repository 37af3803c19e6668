import { InputError, NumericalError } from "./errors.js";
import { currentHost } from "./host.js";
import { checkInteger, checkNonNegative, checkPositive, describe } from "./validate.js";

export type Status = "converged" | "max-iterations" | "time-limit" | "stopped";

/** One step of an algorithm. The algorithm reuses `x`: copy it to keep it. */
export interface Iterate {
  readonly x: Float64Array;
  /** The algorithm's own measure of how far it is from done; 0 at a fixed point. */
  readonly residual: number;
}

/** An algorithm: it yields after every step, and returns only if it has finished exactly. */
export type Iterates<T extends Iterate = Iterate> = Generator<T, void, undefined>;

export interface IterationInfo extends Iterate {
  /** Counts from 1. */
  readonly iteration: number;
}

export interface RunOptions {
  /** The algorithm stops once its residual is at or below this. */
  tolerance?: number;
  maxIterations?: number;
  /** In seconds. */
  timeLimit?: number;
  /** Called after every iteration; return `false` to stop. */
  onIteration?: (info: IterationInfo) => unknown;
}

/** The keys of `RunOptions`, for `checkOptions`. */
export const RUN_OPTIONS = ["tolerance", "maxIterations", "timeLimit", "onIteration"] as const;

/** What a solver hands back to a task. */
export interface Fit {
  x: Float64Array;
  /** Whether the method ran to its end. */
  finished: boolean;
}

export interface SolveOptions {
  p: number;
  tolerance?: number;
  /** A point to descend from as well. */
  start?: Float64Array;
}

/** The iterations and time that one call may spend, shared by all of its stages. */
export class Budget {
  iterations = 0;
  /** Why the call must end, once it must. */
  interruption: Exclude<Status, "converged"> | undefined;
  /** The caller's own, if any. */
  readonly tolerance: number | undefined;
  /** Turns a solver's unknowns into the caller's, for `onIteration`. */
  present: ((x: Float64Array) => Float64Array) | undefined;
  /** Of the limit that `limitWork` has set. */
  workLeft = Infinity;
  private stepWork = 0;
  private readonly isLimited: boolean;
  private readonly maxIterations: number;
  private readonly deadline: number;
  private readonly onIteration: RunOptions["onIteration"];
  private readonly host = currentHost();

  constructor(options: RunOptions = {}, defaultMaxIterations: number = Infinity) {
    const { maxIterations = defaultMaxIterations, timeLimit = Infinity, tolerance, onIteration } = options;
    if (tolerance !== undefined) checkPositive("tolerance", tolerance);
    if (maxIterations !== Infinity) checkInteger("maxIterations", maxIterations, 1);
    if (timeLimit !== Infinity) checkNonNegative("timeLimit", timeLimit);
    if (onIteration !== undefined && typeof onIteration !== "function") {
      throw new InputError("onIteration", `must be a function, but is ${describe(onIteration)}`);
    }
    this.tolerance = tolerance;
    this.isLimited = options.maxIterations !== undefined || options.timeLimit !== undefined;
    this.maxIterations = maxIterations;
    this.deadline = performance.now() + 1000 * timeLimit;
    this.onIteration = onIteration;
  }

  /** Counts one iteration and says whether another may follow. */
  spend({ x, residual }: Iterate): boolean {
    this.iterations++;
    this.charge(this.stepWork);
    if (this.onIteration?.({ iteration: this.iterations, x: this.present?.(x) ?? x, residual }) === false) {
      this.interruption ??= "stopped";
    }
    if (this.iterations >= this.maxIterations) this.interruption ??= "max-iterations";
    return this.remains();
  }

  /**
   * Ends the call after this much counted work, unless the caller has set a limit of their own.
   * @param stepWork What each iteration counts for, where the solver charges nothing itself.
   */
  limitWork(work: number, stepWork = 0): void {
    if (!this.isLimited) [this.workLeft, this.stepWork] = [work, stepWork];
  }

  charge(work: number): void {
    this.workLeft -= work;
    if (this.workLeft < 0) this.interruption ??= "max-iterations";
  }

  /** Whether work may go on. Inner loops that count no iterations poll this. */
  remains(): boolean {
    this.host?.signal.throwIfAborted();
    if (this.deadline !== Infinity && performance.now() >= this.deadline) this.interruption ??= "time-limit";
    return this.interruption === undefined;
  }

  secondsLeft(): number {
    return Math.max(0, (this.deadline - performance.now()) / 1000);
  }

  /** For a side solve in other unknowns: it ends at the same time, and its steps are neither counted nor shown. */
  silent(): Budget {
    return new Budget({ timeLimit: this.secondsLeft() });
  }

  /** The status of a call that has, or has not, reached its goal. */
  status(reached: boolean): Status {
    return reached ? "converged" : (this.interruption ?? "max-iterations");
  }
}

export interface Run<T extends Iterate> {
  readonly last: T;
  readonly status: Status;
  /** The iterations of this run alone; the budget holds the call's total. */
  readonly iterations: number;
}

/**
 * Steps an algorithm until its residual is within `tolerance`, it returns, or the budget runs out.
 * It always takes one step, so the algorithm must yield at least once.
 * @param stageLimit Caps this run without ending the budget.
 */
export function drive<T extends Iterate>(
  iterates: Iterates<T>,
  tolerance: number,
  budget: Budget,
  stageLimit: number = Infinity,
): Run<T> {
  let last: T | undefined;
  let iterations = 0;
  for (last of iterates) {
    iterations++;
    if (Number.isNaN(last.residual)) {
      throw new NumericalError(
        "iteration",
        `step ${iterations} gave NaN: it diverged, or a callback returned NaN`,
      );
    }
    const mayContinue = budget.spend(last);
    const reached = last.residual <= tolerance;
    if (reached || !mayContinue || iterations >= stageLimit) {
      return { last, status: budget.status(reached), iterations };
    }
  }
  if (last === undefined) throw new InputError("iterates", "ended without yielding a point");
  return { last, status: "converged", iterations };
}

/** The rest of an algorithm's steps. `drive` closes what it loops over, and this leaves the algorithm to go on later. */
export function* resumed<T extends Iterate>(iterates: Iterates<T>): Iterates<T> {
  for (let step = iterates.next(); !step.done; step = iterates.next()) yield step.value;
}

/** Runs one algorithm on a budget of its own: 1000 iterations and a tolerance of 1e-6 unless told. */
export function run<T extends Iterate>(iterates: Iterates<T>, options: RunOptions = {}): Run<T> {
  return drive(iterates, options.tolerance ?? 1e-6, new Budget(options, 1000));
}
