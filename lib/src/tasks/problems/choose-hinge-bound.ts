/** `classify` with `epsilon: "auto"`: the loosest bound whose classifier does about as well on held-out rows as any. */
import { type Budget, drive } from "../../core/driver.js";
import { InfeasibleError, InputError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { times } from "../../linalg/operator.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { sum, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { WeightedHinge } from "../../solvers/hinge-bound/lambda-bracket.js";
import { follow, majorise } from "../../solvers/shared/reweighting.js";
import type { Label } from "../models/labels.js";
import type { ClassifyProblem } from "./classification.js";
import { type Errors, smallestAsGood } from "./held-out.js";

const FOLDS = 5;
/** Each bound leaves this share of what the last left above the least loss. */
const STEP = 0.7;
const MOST_BOUNDS = 16;
/** The search ends after this many bounds in a row that do no better. */
const PATIENCE = 4;
const GAP = 1e-3;

/** A few reweighted solves, in place of the whole search. Where the bound cannot be met, it is the least that can. */
function roughly(A: SparseMatrix, epsilon: number, terms: Terms, budget: Budget): WeightedHinge {
  const solver = new WeightedHinge(A, epsilon);
  const solve = (weights: Vector): unknown => drive(solver.minimize(weights, budget), GAP, budget);
  try {
    solve(terms.costs);
  } catch (error) {
    if (!(error instanceof InfeasibleError && error.smallest)) throw error;
    return roughly(A, (1 + GAP) * error.smallest, terms, budget);
  }
  if (terms.p !== 1)
    follow(
      majorise(terms, solver.x, () => solver.x, 0.1, 0.01),
      budget,
      solve,
    );
  return solver;
}

export function chooseHingeBound(
  { A, signs, p, penalized }: ClassifyProblem<Label>,
  seed: number | undefined,
  budget: Budget,
): number {
  const { rows, columns } = A;
  const positives = signs.filter((sign) => sign > 0).length;
  const fewer = Math.min(positives, rows - positives);
  if (fewer < 2)
    throw new InputError("epsilon", '"auto" holds rows out, and so needs two or more of each class');
  const order = new Random(seed).permutation(rows).sort((i, j) => signs[i] - signs[j]);
  const folds = Array.from({ length: Math.min(FOLDS, rows) }, (_, fold) => {
    const [training, heldOut] = [false, true].map((isOut) =>
      order.filter((_, k) => (k % FOLDS === fold) === isOut).sort(),
    );
    return { heldOut, training: A.selectRows(training), test: A.selectRows(heldOut) };
  });
  const terms = Terms.lp(p, columns, penalized);
  const least = roughly(A, 0, Terms.lp(1, columns, penalized), budget).epsilon;
  const tried: (Errors & { size: number; epsilon: number })[] = [];
  for (
    let step = 0, best = Infinity, idle = 0;
    step < MOST_BOUNDS && idle < PATIENCE && budget.remains();
    step++
  ) {
    // With no weights the loss is twice the smaller class's share.
    const epsilon = least + Math.max(0, (2 * fewer) / rows - least) * STEP ** step;
    const [squares, misses] = [new Float64Array(rows), new Float64Array(rows)];
    for (const { heldOut, training, test } of folds) {
      const margins = times(test, roughly(training, epsilon, terms, budget).x);
      for (const [k, i] of heldOut.entries())
        [squares[i], misses[i]] = [
          Math.min(2, Math.max(0, 1 - margins[k])) ** 2 / 2,
          Number(margins[k] <= 0),
        ];
    }
    if (budget.remains() || step === 0) tried.push({ squares, misses, size: step, epsilon });
    [best, idle] = sum(squares) < best ? [sum(squares), 0] : [best, idle + 1];
  }
  return tried.length > 0 ? smallestAsGood(tried, [...signs.keys()], rows).epsilon : (2 * fewer) / rows;
}
