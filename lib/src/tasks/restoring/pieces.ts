/** One call's many solves, a channel of a tile at a time: their shared limits, their progress and their worst end. */
import type { Ending } from "../../core/certificate.js";
import { Budget, type IterationInfo, RUN_OPTIONS, type RunOptions } from "../../core/driver.js";
import { checkExponent, checkNonNegative } from "../../core/validate.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import type { LinearOperator } from "../../linalg/operator.js";
import type { Vector } from "../../linalg/vector.js";
import type { ColourImage } from "../problems/image.js";
import { reconstruct } from "../reconstruct.js";
import type { Shape } from "./boxes.js";

export interface RestoreProgress extends IterationInfo {
  /** About what share of the work is done, from 0 to 1. */
  readonly done: number;
}

export interface RestoreOptions extends Omit<RunOptions, "onIteration"> {
  /** The exponent on the gradient, in (0, 1]. Default 1. */
  p?: number;
  /** The standard deviation of the noise, in the image's units. */
  sigma?: number;
  /** Called after every iteration; return `false` to stop. Its `x` is the piece in hand, in the solver's units. */
  onIteration?: (info: RestoreProgress) => unknown;
}

export interface RestoreResult<Image = DenseMatrix | ColourImage> extends Ending {
  /** A matrix for a grey image. Values are neither rounded nor clipped. */
  image: Image;
  /** The matrices that `image` consists of; one for a grey image. */
  channels: DenseMatrix[];
  /** The noise's standard deviation, as given or estimated. */
  sigma: number;
  p: number;
  /** What was chosen for you, and what to beware of. */
  notes: string[];
}

export const RESTORE_OPTIONS = ["p", "sigma", ...RUN_OPTIONS];

/** The steps that a piece usually takes, for the estimate of progress. */
const USUAL_STEPS = 40;

export class Pieces {
  readonly p: number;
  readonly sigma: number | undefined;
  /** The pixels of all the solves that are planned. */
  work = 0;
  private done = 0;
  private readonly budget: Budget;
  private readonly ending: Ending = { status: "converged", iterations: 0, optimality: 0 };
  private skipped = false;

  /** @param sharesTime Whether each piece may take only its share of the time that is left. That suits a solve whose first steps gain most. */
  constructor(
    private readonly options: RestoreOptions,
    private readonly sharesTime: boolean,
  ) {
    this.p = checkExponent(options.p ?? 1);
    this.sigma = options.sigma === undefined ? undefined : checkNonNegative("sigma", options.sigma);
    this.budget = new Budget(options as RunOptions);
  }

  /** Whether to begin another piece. Once the call is stopped or out of time, the rest are left out. */
  goOn(): boolean {
    if (this.budget.remains()) return true;
    this.skipped = true;
    Object.assign(this.ending, { status: this.budget.status(false), optimality: 1 });
    return false;
  }

  /** Records that an unfinished piece was not used. */
  discard(): void {
    this.skipped = true;
  }

  /** It takes at least one step. @param enough The default tolerance. */
  solve(
    A: LinearOperator,
    b: Vector,
    { rows, columns }: Shape,
    epsilon: number,
    enough: number,
  ): { data: Vector; finished: boolean } {
    const { options, budget, ending, p } = this;
    const { tolerance = enough, maxIterations } = options;
    const seconds = budget.secondsLeft();
    const kept =
      this.sharesTime && seconds < Infinity ? seconds * (1 - A.columns / (this.work - this.done)) : 0;
    const watch = ({ iteration, x, residual }: IterationInfo): boolean => {
      const done = (this.done + A.columns * (1 - Math.exp(-iteration / USUAL_STEPS))) / this.work;
      const heard = budget.interruption === "stopped";
      if (
        !heard &&
        options.onIteration?.({ iteration: ending.iterations + iteration, x, residual, done }) === false
      )
        budget.interruption = "stopped";
      return budget.interruption !== "stopped" && budget.secondsLeft() > kept;
    };
    const onIteration = options.onIteration || seconds < Infinity ? watch : undefined;
    const { image, status, iterations, optimality, reason } = reconstruct(A, b, {
      rows,
      columns,
      p,
      epsilon,
      tolerance,
      maxIterations,
      onIteration,
    });
    this.done += A.columns;
    ending.iterations += iterations;
    ending.optimality = Math.max(ending.optimality, optimality);
    const piece = { data: image.data, finished: status === "converged" };
    if (piece.finished) return piece;
    if (!reason) ending.status = status === "stopped" ? (budget.interruption ?? "time-limit") : status;
    else if (ending.status === "converged") Object.assign(ending, { status, reason });
    return piece;
  }

  /** @param unreached What became of the tiles that were left out. */
  end(notes: string[], unreached: string): Ending & { p: number; notes: string[] } {
    const { reason, ...ending } = this.ending;
    return {
      p: this.p,
      notes: this.skipped ? [...notes, `The call ended early, and ${unreached}.`] : notes,
      ...ending,
      ...(reason && ending.status === "stopped" && this.budget.interruption !== "stopped" && { reason }),
    };
  }
}
