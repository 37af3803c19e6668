import { entryCounts, type SparseMatrix, splitColumns } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { covarianceStepWork } from "./covariance.js";
import { bestCovariance } from "./covariance-search.js";
import { FactorSearch } from "./factor-search.js";
import type { Fold } from "./folds.js";
import { isSurelyLower, type Judge } from "./judge.js";
import { type LimitRule, limited, limitsOf } from "./limits.js";
import type { Scales } from "./scaling.js";
import { type Candidate, EXACT, type Trial } from "./trial.js";

/** The covariance model has no low rank to report, so it must predict better by this share. */
const FULL_RANK_GAIN = 3e-3;
/** Limits on the multiply-adds of one step, which bound the rank and the width of a table that has its covariance tried. */
const STEP_WORK = { cheap: 5e7, usual: 3e8, dear: 2e9, forAnEntry: 1500 };
/** With more than this share of its cells to fit, a table's covariance is worth a dear step. */
const FEW_GAPS = 2 / 3;

/** With fewer entries in its typical column, a matrix in one unit gains nothing from scaling each. */
const ENOUGH_FOR_A_SCALE = 5;

function scalesToTry(data: SparseMatrix, mayShareScale: boolean): Scales[] {
  if (!mayShareScale) return ["own"];
  const counts = entryCounts(data)[1].sort();
  return counts[data.columns >> 1] < ENOUGH_FOR_A_SCALE ? ["shared"] : ["shared", "own"];
}

export function bestOf(
  trial: Trial,
  mayShareScale: boolean,
  seed: number,
): Candidate & { method: "factors" | "covariance" } {
  const { training } = trial.folds[0];
  const { rows, columns, values } = training;
  const work = covarianceStepWork(training);
  const hasCovariance =
    work <= (values.length > FEW_GAPS * rows * columns ? STEP_WORK.dear : STEP_WORK.usual);
  // Where many factors are needed, the covariance does as well for less.
  const mostWork = hasCovariance
    ? Math.max(STEP_WORK.cheap, work)
    : Math.max(STEP_WORK.dear, STEP_WORK.forAnEntry * values.length);
  const factors = new FactorSearch(trial, mostWork, seed).best(scalesToTry(training, mayShareScale));
  const rivalError = factors.error * (1 - FULL_RANK_GAIN);
  const covariance = hasCovariance && factors.error > EXACT ? bestCovariance(trial, rivalError) : undefined;
  return covariance && covariance.error < rivalError
    ? { ...covariance, method: "covariance" }
    : { ...factors, method: "factors" };
}

/** Keeps predictions within the known values, unless the held-out cells show that they do better beyond. */
export function withLimits(
  { predictions, errors }: Candidate,
  folds: readonly Fold[],
  judge: Judge,
  oneUnit: boolean,
): { rule: LimitRule; errors: Vector } {
  const columnErrors = judge.byColumn(errors);
  const known = folds.map(({ training, test }) => splitColumns(training, test.columns)[0]);
  const [within, beyond] = [false, true].map((extrapolates) => {
    const rule = { extrapolates, oneUnit, errors: columnErrors };
    const kept = folds.map(({ testColumns }, f) => {
      const limits = limitsOf(known[f], rule);
      return predictions[f].map((value, k) => limited(limits, testColumns[k], value));
    });
    return { rule, errors: judge.errors(kept) };
  });
  return isSurelyLower(beyond.errors, within.errors, 1) ? beyond : within;
}
