import type { Budget } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { checkInteger } from "../../core/validate.js";
import { accurateResidual } from "../../linalg/accurate-product.js";
import { dot, gather, scatter, sum, supportOf, type Vector } from "../../linalg/vector.js";
import { solveAt } from "../../solvers/penalised/continuation.js";
import { followPath } from "../../solvers/penalised/path.js";
import type { RegressionProblem } from "./regression.js";
import type { CrossValidation } from "./regression-result.js";

/** More folds fit on more rows, for a path each. The held-out error needs only a rough solve. */
const DEFAULT_FOLDS = 5;
const FOLD_TOLERANCE = 1e-3;

export interface Validated {
  readonly crossValidation: CrossValidation;
  /** The first fold's x at the λ of this index, to fall back on if the budget ends. */
  firstFoldAt(index: number): Vector;
}

/**
 * Seeded k-fold cross-validation along `lambdas`. Each fold scales λ by its share of the rows. If the budget ends,
 * the folds that were finished count, or else the start of the first.
 */
export function crossValidate(
  problem: RegressionProblem,
  lambdas: Vector,
  options: { folds?: number; seed?: number },
  budget: Budget,
): Validated {
  const { rows, columns } = problem.A;
  const folds = checkInteger("folds", options.folds ?? Math.max(2, Math.min(DEFAULT_FOLDS, rows)), 2);
  if (folds > rows) throw new InputError("folds", `is ${folds}, but there are only ${rows} rows`);
  const order = new Random(options.seed).permutation(rows);
  const byFold: number[][] = [];
  const models: { support: number[]; values: Vector }[] = [];
  for (let fold = 0; fold < folds && (fold === 0 || budget.remains()); fold++) {
    const training = order.filter((_, k) => k % folds !== fold).sort();
    const test = order.filter((_, k) => k % folds === fold).sort();
    const posed = problem.pose(budget, training);
    const [A, b] = [problem.rowsOf(test), gather(problem.b, test)];
    const scaled = lambdas.map((lambda) => (lambda * training.length) / rows);
    const errors: number[] = [];
    for (const lambda of followPath(posed.engine, scaled, budget)) {
      if (!solveAt(posed.engine, lambda, FOLD_TOLERANCE, budget) && errors.length > 0) break;
      const x = posed.restore(posed.engine.x, false);
      const residual = accurateResidual(A, x.subarray(0, columns), x[columns], b);
      errors.push(dot(residual, residual) / test.length);
      if (fold > 0) continue;
      const support = supportOf(x.subarray(0, columns));
      models.push({ support, values: gather(x, support) });
    }
    if (fold === 0 || errors.length === lambdas.length) byFold.push(errors);
  }
  const reached = lambdas.slice(0, byFold[0].length);
  const meanOf = (term: (fold: number[]) => number): number =>
    sum(Float64Array.from(byFold, term)) / byFold.length;
  const errors = reached.map((_, k) => meanOf((fold) => fold[k]));
  const standardErrors = errors.map((mean, k) =>
    Math.sqrt(meanOf((fold) => (fold[k] - mean) ** 2) / (byFold.length - 1)),
  );
  return {
    crossValidation: { lambdas: reached, errors, standardErrors },
    firstFoldAt: (index) => scatter(models[index].values, models[index].support, columns),
  };
}
