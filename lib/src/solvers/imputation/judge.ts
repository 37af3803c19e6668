import { norm, type Vector } from "../../linalg/vector.js";
import type { Fold } from "./folds.js";

/** With fewer held-out cells, a column is given the error of all. */
const FEW = 5;

/** Scores predictions of the held-out cells, one list for each fold. */
export class Judge {
  readonly cells: number;
  private readonly columnOf: number[];

  /** @param units What an error in each column is divided by, and last one in no column. */
  constructor(
    private readonly folds: readonly Fold[],
    private readonly units: Vector,
  ) {
    this.columnOf = folds.flatMap(({ testColumns }) => [...testColumns]);
    this.cells = this.columnOf.length;
  }

  /** The error in each cell of all the folds. */
  errors(predictions: readonly Vector[]): Vector {
    const errors = new Float64Array(this.cells);
    let at = 0;
    for (const [f, { test, testColumns }] of this.folds.entries())
      for (let k = 0; k < testColumns.length; k++)
        errors[at++] = (predictions[f][k] - test.values[k]) / this.units[testColumns[k]];
    return errors;
  }

  /** The root mean squared error of each column in its own unit, and last that of all. */
  byColumn(errors: Vector): Vector {
    const [squares, counts] = [0, 1].map(() => new Float64Array(this.units.length));
    for (const [k, j] of this.columnOf.entries()) {
      squares[j] += errors[k] ** 2;
      counts[j]++;
    }
    const overall = rootMeanSquare(errors);
    return this.units.map(
      (unit, j) => unit * (counts[j] < FEW ? overall : Math.sqrt(squares[j] / counts[j])),
    );
  }
}

export const rootMeanSquare = (errors: Vector): number => norm(errors) / Math.sqrt(errors.length);

/** Whether the mean squared error of `errors` is below that of `rival` by more than so many standard errors of the difference. */
export function isSurelyLower(errors: Vector, rival: Vector, standardErrors: number): boolean {
  const gains = errors.map((error, k) => rival[k] ** 2 - error ** 2);
  const mean = gains.reduce((sum, gain) => sum + gain, 0) / gains.length;
  return mean > (standardErrors * norm(gains.map((gain) => gain - mean))) / gains.length;
}
