import type { Budget } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { checkInteger } from "../../core/validate.js";
import { residualOf } from "../../linalg/operator.js";
import { gather, type Vector } from "../../linalg/vector.js";
import { followPath } from "../../solvers/penalised/path.js";
import type { RegressionProblem } from "./regression.js";
import type { CrossValidation } from "./regression-result.js";

/** More folds fit on more rows, for a path each. The held-out error needs only a rough solve. */
const DEFAULT_FOLDS = 5;
const FOLD_TOLERANCE = 1e-3;

/** Seeded k-fold cross-validation along `lambdas`. Each fold scales λ by its share of the rows. */
export function crossValidate(
  problem: RegressionProblem,
  lambdas: Vector,
  options: { folds?: number; seed?: number },
  budget: Budget,
): CrossValidation {
  const rows = problem.b.length;
  const folds = checkInteger("folds", options.folds ?? Math.max(2, Math.min(DEFAULT_FOLDS, rows)), 2);
  if (folds > rows) throw new InputError("folds", `is ${folds}, but there are only ${rows} rows`);
  const order = new Random(options.seed).permutation(rows);
  const byFold = Array.from({ length: folds }, (_, fold) => {
    const training = order.filter((_, k) => k % folds !== fold).sort();
    const test = order.filter((_, k) => k % folds === fold).sort();
    const engine = problem.pose(training);
    const [A, b] = [problem.rowsOf(test), gather(problem.b, test)];
    const path = followPath(
      engine,
      lambdas.map((lambda) => (lambda * training.length) / rows),
      FOLD_TOLERANCE,
      budget,
    );
    return Array.from(path, () => {
      const intercept = engine.design.interceptFor(engine.x);
      return (
        residualOf(A, engine.x, b).reduce((total, error) => total + (error + intercept) ** 2, 0) / test.length
      );
    });
  });
  const errors = lambdas.map((_, k) => byFold.reduce((total, fold) => total + fold[k], 0) / folds);
  const standardErrors = errors.map((mean, k) =>
    Math.sqrt(byFold.reduce((total, fold) => total + (fold[k] - mean) ** 2, 0) / (folds * (folds - 1))),
  );
  return { lambdas, errors, standardErrors };
}
