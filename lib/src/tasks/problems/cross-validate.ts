import type { Budget } from "../../core/driver.js";
import { gather, scatter, sum, supportOf, type Vector } from "../../linalg/vector.js";
import type { Folds } from "./folds.js";
import type { CrossValidation } from "./regression-result.js";

export interface Validated {
  readonly crossValidation: CrossValidation;
  /** The first fold's x at the λ of this index, to fall back on if the budget ends. */
  firstFoldAt(index: number): Vector;
}

const meanOf = (folds: readonly number[][], term: (errors: number[]) => number): number =>
  sum(Float64Array.from(folds, term)) / folds.length;

/** The held-out errors along `lambdas`. If the budget ends, the folds that were finished count, or else the start of the first. */
export function crossValidate(folds: Folds, lambdas: Vector, budget: Budget): Validated {
  const models: { support: number[]; values: Vector; columns: number }[] = [];
  const counted: number[][] = [];
  for (let fold = 0; fold < folds.count && (fold === 0 || budget.remains()); fold++) {
    const errors = Array.from(folds.path(fold, lambdas, budget), ({ x, error }) => {
      if (fold > 0) return error;
      const support = supportOf(x.subarray(0, -1));
      models.push({ support, values: gather(x, support), columns: x.length - 1 });
      return error;
    });
    if (fold === 0 || errors.length === lambdas.length) counted.push(errors);
  }
  const reached = lambdas.slice(0, counted[0].length);
  const errors = reached.map((_, k) => meanOf(counted, (fold) => fold[k]));
  const standardErrors = errors.map((mean, k) =>
    Math.sqrt(meanOf(counted, (fold) => (fold[k] - mean) ** 2) / (counted.length - 1)),
  );
  return {
    crossValidation: { lambdas: reached, errors, standardErrors },
    firstFoldAt: (index) => scatter(models[index].values, models[index].support, models[index].columns),
  };
}
