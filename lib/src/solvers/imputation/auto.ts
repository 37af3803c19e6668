/** The default of `impute`: choose a model on held-out cells, and fit it to them all. */
import type { Budget } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Factors } from "../../linalg/low-rank.js";
import { type SparseMatrix, splitColumns } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { bestOf, withLimits } from "./choose.js";
import { settle } from "./estimator.js";
import { foldsOf } from "./folds.js";
import { Judge, rootMeanSquare } from "./judge.js";
import { type Limits, limitsOf } from "./limits.js";
import { columnSpreads, haveOneUnit, type Scales, Scaling } from "./scaling.js";
import { EXACT, Trial } from "./trial.js";

/** Exact data leave only a floor of noise to measure a change against, and deserve more digits. */
const TOLERANCE = { usual: 1e-4, exact: 1e-9 };
const FINAL_STEPS = 200;

/** Offsets and a few factors; the columns' whole covariance; or the columns' means, if nothing predicts better. */
export type ImputeMethod = "factors" | "covariance" | "means";

/** Root mean squared errors: in the data's unit if the columns share one, and else in each column's standard deviations. */
export interface HeldOutCells {
  error: number;
  /** That of filling each gap with its column's mean. */
  meansError: number;
  /** How many cells were scored, over how many splits. */
  cells: number;
  folds: number;
}

/** The factors and the limits end with those of a row or a column without entries. */
export interface Imputation extends Factors, Limits {
  method: ImputeMethod;
  scales: Scales;
  oneUnit: boolean;
  rank: number;
  shrinkage: number;
  /** The last step's change, as a share of the unexplained variance. */
  change: number;
  heldOut: HeldOutCells;
}

/** In the columns' own scales, their means are an estimate of zeros. */
const zeros = ({ rows, columns }: SparseMatrix): Factors => ({
  left: new DenseMatrix(rows + 1, 0),
  right: new DenseMatrix(columns + 1, 0),
});

/**
 * @param data Without an empty row or column.
 * @param wanted How many leading columns are to be filled. The others only help to predict them.
 */
export function imputation(data: SparseMatrix, wanted: number, seed: number, budget: Budget): Imputation {
  const [cells] = splitColumns(data, wanted);
  const oneUnit = haveOneUnit(columnSpreads(cells));
  const folds = foldsOf(data, wanted, seed);
  const { units } = new Scaling(cells, oneUnit ? "shared" : "own");
  const judge = new Judge(folds, units);
  const reported = (errors: Vector): number => rootMeanSquare(errors) * (oneUnit ? units[0] : 1);
  const meansError = reported(
    judge.errors(folds.map((fold) => fold.predictions(zeros(fold.training), "own"))),
  );
  const heldOut = { error: meansError, meansError, cells: judge.cells, folds: folds.length };
  const means = (): Imputation => ({
    ...new Scaling(data, "own").restored(zeros(data)),
    ...limitsOf(cells, { extrapolates: false, oneUnit, errors: units.map(() => Infinity) }),
    method: "means",
    scales: "own",
    oneUnit,
    rank: 0,
    shrinkage: 0,
    change: 0,
    heldOut,
  });
  if (judge.cells === 0) return means();

  const best = bestOf(new Trial(folds, judge, budget), oneUnit && wanted === data.columns, seed);
  const { rule, errors } = withLimits(best, folds, judge, oneUnit);
  if (!(reported(errors) < meansError)) return means();
  const { method, scales, shrinkage, snapshots } = best;
  const scaling = new Scaling(data, scales);
  const model = snapshots[0](scaling.scaled(data));
  const tolerance = budget.tolerance ?? (best.error < 10 * EXACT ? TOLERANCE.exact : TOLERANCE.usual);
  const change = settle(model, tolerance, FINAL_STEPS, budget);
  return {
    ...scaling.restored(model.estimate()),
    ...limitsOf(cells, rule),
    method,
    scales,
    oneUnit,
    rank: model.rank,
    shrinkage,
    change,
    heldOut: { ...heldOut, error: reported(errors) },
  };
}
