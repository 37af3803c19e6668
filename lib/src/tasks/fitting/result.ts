import type { Ending } from "../../core/certificate.js";
import type { FitModel } from "../models/table.js";

/** How well a model predicts rows that it was not fitted on. */
export interface HeldOutScore {
  /** R² for a regression, and the accuracy for classes. */
  score: number;
  /** The root mean squared error, in the target's units. For classes it is that of the probabilities: the root of the Brier score. */
  error: number;
}

export interface HeldOut {
  /** Each fold is scored with the candidate that the other folds choose, so choosing does not flatter it. */
  model: HeldOutScore;
  /** With every column, and with none. */
  full: HeldOutScore;
  none: HeldOutScore;
  /** The rows that were scored, the folds that they were dealt into, and how often that was done for the choice. */
  rows: number;
  folds: number;
  rounds: number;
  /** For a regression, up to 2000 of the rows. */
  actual?: number[];
  predicted?: number[];
  /** For classes: how many rows of each class were taken for each. */
  confusion?: number[][];
}

/** The best candidate of one size. */
export interface FitStep extends HeldOutScore {
  size: number;
  features: string[];
  /** 1, ½, or 0 for a best subset. */
  p: number;
  /** That of the difference between its error and the least. */
  standardError: number;
  chosen: boolean;
}

export interface FitFindings extends Ending {
  /** `heldOut.model.score`. It is NaN if the time ran out before any fold had finished. */
  score: number;
  heldOut: HeldOut;
  /** For each column that is in the model or in any fold's, the share of the folds that chose it. */
  frequencies: Record<string, number>;
  /** Smallest first. */
  path: FitStep[];
  /** Each thing that was done to the table, and any warnings. */
  notes: string[];
  /** The family of the model: 1, ½, or 0 for a best subset. */
  p: number;
  /** The rows that it was fitted on, and the usable columns that it chose among. */
  rows: number;
  columns: number;
  /** On those rows: the norm of the residual, or for classes minus the log-likelihood, with the ridge. */
  objective: number;
  /** With `nonzeros`: whether it is proved that no other columns have a lower objective, and a value that none can go below. */
  optimal?: boolean;
  lowerBound?: number;
}

export type FitResult = FitModel & FitFindings;
