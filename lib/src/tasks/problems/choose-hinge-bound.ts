/** `classify` with `epsilon: "auto"`: the loosest bound whose classifier does about as well on held-out rows as any. */
import { type Budget, drive } from "../../core/driver.js";
import { InfeasibleError, InputError } from "../../core/errors.js";
import { Random } from "../../core/random.js";
import { times } from "../../linalg/operator.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { sum, type Vector } from "../../linalg/vector.js";
import { Terms } from "../../penalties/terms.js";
import { WeightedHinge } from "../../solvers/hinge-bound/lambda-bracket.js";
import { tangentWeights, typicalSize } from "../../solvers/shared/reweighting.js";
import type { Label } from "../models/labels.js";
import type { ClassifyProblem } from "./classification.js";
import { type Errors, smallestAsGood } from "./held-out.js";

const FOLDS = 5;
/** Each bound leaves this share of what the last left above the least loss. */
const STEP = 0.7;
const MOST_BOUNDS = 16;
/** The search ends after this many bounds in a row that take less than the second off the Brier score. */
const [PATIENCE, LEAST_GAIN] = [2, 0.002];
const REWEIGHTINGS = 2;
const GAP = 1e-3;
const STEEPNESS = Array.from({ length: 16 }, (_, k) => 0.1 * 1.35 ** k);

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
  for (
    let step = 0;
    step < REWEIGHTINGS && terms.p !== 1 && terms.total(solver.x) > 0 && budget.remains();
    step++
  )
    solve(tangentWeights(terms, solver.x, 0.1 * typicalSize(terms, solver.x)));
  return solver;
}

/** A margin is no probability, so it goes through the logistic curve of the steepness that suits these rows best. */
function brierScores(margins: Vector): Vector {
  const each = STEEPNESS.map((steepness) =>
    margins.map((margin) => 2 / (1 + Math.exp(steepness * margin)) ** 2),
  );
  return each.reduce((best, scores) => (sum(scores) < sum(best) ? scores : best));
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
  // For the solve at the chosen bound.
  const spared = budget.secondsLeft() / 2;
  const terms = Terms.lp(p, columns, penalized);
  // With this many columns any labels can be parted, and parting them is the dearest solve of all.
  const least = 2 * columns >= rows ? 0 : roughly(A, 0, Terms.lp(1, columns, penalized), budget).epsilon;
  const tried: (Errors & { size: number; epsilon: number })[] = [];
  for (
    let step = 0, best = Infinity, idle = 0;
    step < MOST_BOUNDS && idle < PATIENCE && budget.remains() && budget.secondsLeft() >= spared;
    step++
  ) {
    // With no weights the loss is twice the smaller class's share.
    const epsilon = least + Math.max(0, (2 * fewer) / rows - least) * STEP ** step;
    const margins = new Float64Array(rows);
    for (const { heldOut, training, test } of folds)
      for (const [k, margin] of times(test, roughly(training, epsilon, terms, budget).x).entries())
        margins[heldOut[k]] = margin;
    const [squares, misses] = [brierScores(margins), margins.map((margin) => Number(margin <= 0))];
    if (budget.remains() || step === 0) tried.push({ squares, misses, size: step, epsilon });
    [best, idle] = sum(squares) < best - LEAST_GAIN * rows ? [sum(squares), 0] : [best, idle + 1];
  }
  return tried.length > 0 ? smallestAsGood(tried, [...signs.keys()], rows).epsilon : (2 * fewer) / rows;
}
