import type { Budget } from "../../core/driver.js";
import { gather, scatter, sum, supportOf, type Vector } from "../../linalg/vector.js";
import type { FoldPoint, Folds } from "./folds.js";
import type { CrossValidation } from "./regression-result.js";

/**
 * The error has turned up once it has stayed above its least for this many values of λ, by this share over the root of
 * the rows, which is about two standard errors of a mean square. Less would stop at the bumps of a small table's curve.
 */
const PATIENCE = 3;
const RISE = 3;

export interface Validated {
  readonly crossValidation: CrossValidation;
  /** The first fold's x at the λ of this index, to fall back on if the budget ends. */
  firstFoldAt(index: number): Vector;
}

/** A fold's path, as far as it has been followed. */
class Progress {
  readonly errors: number[] = [];
  readonly hasSignalLeft: boolean[] = [];

  constructor(
    private readonly points: Generator<FoldPoint, void>,
    private readonly keep?: (x: Vector) => void,
  ) {}

  /** Goes on until there are `count` errors; false if the budget ends first. */
  reach(count: number): boolean {
    while (this.errors.length < count) {
      const { value } = this.points.next();
      if (!value) return false;
      this.errors.push(value.error);
      this.hasSignalLeft.push(value.hasSignalLeft());
      this.keep?.(value.x);
    }
    return true;
  }

  /** Lets go of the fold's data. */
  end(): void {
    this.points.return();
  }
}

const meanOf = (folds: readonly Progress[], term: (errors: number[]) => number): number =>
  sum(Float64Array.from(folds, (fold) => term(fold.errors))) / folds.length;

/**
 * Follows the folds until their mean error has risen by the share `rise`, and all that is left to fit is noise: the error
 * also rises while columns in large units come in ahead of the useful ones. `whole` is false if the budget ends first.
 */
function followTogether(
  folds: readonly Progress[],
  most: number,
  rise: number,
): { length: number; whole: boolean } {
  let [least, risen] = [Infinity, 0];
  for (let k = 0; k < most; k++) {
    if (!folds.every((fold) => fold.reach(k + 1))) return { length: k, whole: false };
    let error = 0;
    for (const fold of folds) error += fold.errors[k];
    least = Math.min(least, error);
    risen = error > (1 + rise) * least ? risen + 1 : 0;
    if (risen >= PATIENCE && !folds.some((fold) => fold.hasSignalLeft[k]))
      return { length: k + 1, whole: true };
  }
  return { length: most, whole: true };
}

/**
 * The held-out errors along `lambdas`, up to where they have clearly turned up. The folds join one at a time, so that if
 * the budget ends, those that were finished count, or else the start of the first.
 */
export function crossValidate(folds: Folds, lambdas: Vector, budget: Budget): Validated {
  const models: { support: number[]; values: Vector; columns: number }[] = [];
  const keep = (x: Vector): void => {
    const support = supportOf(x.subarray(0, -1));
    models.push({ support, values: gather(x, support), columns: x.length - 1 });
  };
  const { canPause } = folds;
  const rise = canPause ? RISE / Math.sqrt(folds.rows) : Infinity;
  const counted: Progress[] = [];
  let reached = lambdas;
  for (let fold = 0; fold < folds.count && (fold === 0 || budget.remains()); fold++) {
    const joining = new Progress(folds.path(fold, lambdas, budget), fold === 0 ? keep : undefined);
    const { length, whole } = followTogether(
      canPause ? [...counted, joining] : [joining],
      lambdas.length,
      rise,
    );
    if (!canPause) joining.end();
    if (!whole && fold > 0) break;
    counted.push(joining);
    reached = lambdas.slice(0, length);
  }
  const errors = reached.map((_, k) => meanOf(counted, (fold) => fold[k]));
  const standardErrors = errors.map((mean, k) =>
    Math.sqrt(meanOf(counted, (fold) => (fold[k] - mean) ** 2) / (counted.length - 1)),
  );
  return {
    crossValidation: { lambdas: reached, errors, standardErrors },
    firstFoldAt: (index) => scatter(models[index].values, models[index].support, models[index].columns),
  };
}
