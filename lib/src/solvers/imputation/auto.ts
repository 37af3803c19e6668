/** The default of `impute`: choose a model on held-out cells, and fit it to them all. */
import type { Budget } from "../../core/driver.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Factors } from "../../linalg/low-rank.js";
import { type SparseMatrix, splitColumns } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { foldsOf } from "./folds.js";
import { Judge, rootMeanSquare } from "./judge.js";
import { type Limits, limited, limitsOf } from "./limits.js";
import { columnSpreads, haveOneUnit, type Scales, Scaling } from "./scaling.js";
import { type Candidate, EXACT, Search, settle } from "./search.js";

const DEFAULT_TOLERANCE = 1e-4;
const FINAL_STEPS = 200;
/** The covariance model has no low rank to report, so it must predict better by this share. */
const FULL_RANK_GAIN = 3e-3;

/** The factors and the limits end with those of a row or a column without entries. */
export interface Imputation extends Factors, Limits {
  method: Candidate["method"] | "means";
  scales: Scales;
  oneUnit: boolean;
  rank: number;
  shrinkage: number;
  /** The last step's change, as a share of the unexplained variance. */
  change: number;
  /** In the data's unit if they have one, and else in each column's deviations. */
  heldOut: { error: number; meansError: number; cells: number; folds: number };
}

/** In the columns' own scales, their means are an estimate of zeros. */
const zeros = ({ rows, columns }: SparseMatrix): Factors => ({
  left: new DenseMatrix(rows + 1, 0),
  right: new DenseMatrix(columns + 1, 0),
});

function bestOf(search: Search, mayShareScale: boolean): Candidate {
  const factors = search.factors(mayShareScale ? ["shared", "own"] : ["own"]);
  const covariance = factors.error > EXACT ? search.covariance() : undefined;
  return covariance && covariance.error < factors.error * (1 - FULL_RANK_GAIN) ? covariance : factors;
}

/**
 * @param data Without an empty row or column.
 * @param wanted How many leading columns are to be filled. The others only help to predict them.
 */
export function imputation(data: SparseMatrix, wanted: number, seed: number, budget: Budget): Imputation {
  const spreads = columnSpreads(data);
  const oneUnit = haveOneUnit(spreads.slice(0, wanted));
  const folds = foldsOf(data, wanted, seed);
  const leading = (matrix: SparseMatrix): SparseMatrix => splitColumns(matrix, wanted)[0];
  const { units } = new Scaling(leading(data), spreads.slice(0, wanted), oneUnit ? "shared" : "own");
  const judge = new Judge(folds, units);
  const reported = (predictions: Vector[]): number =>
    rootMeanSquare(judge.errors(predictions)) * (oneUnit ? units[0] : 1);
  const meansError = reported(folds.map((fold) => fold.predictions(zeros(fold.training), "own")));
  const heldOut = { error: meansError, meansError, cells: judge.cells, folds: folds.length };

  const best =
    judge.cells > 0
      ? bestOf(new Search(folds, judge, seed, budget), oneUnit && wanted === data.columns)
      : undefined;
  const errors = best ? judge.byColumn(best.errors) : units;
  const withinLimits = best?.predictions.map((predictions, f) => {
    const limits = limitsOf(leading(folds[f].training), folds[f].spreads, errors, oneUnit);
    return predictions.map((value, k) => limited(limits, folds[f].testColumns[k], value));
  });
  const error = withinLimits ? reported(withinLimits) : meansError;
  const limits = limitsOf(leading(data), spreads, errors, oneUnit);
  if (!best || !(error < meansError)) {
    const means = new Scaling(data, spreads, "own").restored(zeros(data));
    return {
      ...means,
      ...limits,
      method: "means",
      scales: "own",
      oneUnit,
      rank: 0,
      shrinkage: 0,
      change: 0,
      heldOut,
    };
  }

  const scaling = new Scaling(data, spreads, best.scales);
  const model = best.snapshots[0](scaling.scaled(data));
  const change = settle(model, budget.tolerance ?? DEFAULT_TOLERANCE, FINAL_STEPS, budget);
  return {
    ...scaling.restored(model.estimate()),
    ...limits,
    oneUnit,
    scales: best.scales,
    method: best.method,
    rank: model.rank,
    shrinkage: best.shrinkage,
    change,
    heldOut: { ...heldOut, error },
  };
}
