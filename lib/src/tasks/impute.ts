import { conclude, type Ending } from "../core/certificate.js";
import { Budget, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkInteger, checkOptions } from "../core/validate.js";
import { counted } from "../display/summary.js";
import { columnNames } from "../linalg/frames.js";
import { type ObservationsInput, toObservations } from "../linalg/observations.js";
import { occupiedPart } from "../linalg/occupied.js";
import { joinColumns, type SparseMatrix } from "../linalg/sparse.js";
import { gather } from "../linalg/vector.js";
import { upTo } from "../numeric/indices.js";
import {
  type HeldOutCells,
  type Imputation,
  type ImputeMethod,
  imputation,
} from "../solvers/imputation/auto.js";
import { type ImputedModel, imputedModel } from "./models/imputed.js";
import { type NamedColumns, presented } from "./presentation/presented.js";

export interface ImputeOptions extends RunOptions {
  /** More columns for the same rows, such as indicators of groups. They help to predict, may have gaps, and are not filled. */
  covariates?: ObservationsInput;
  /** Picks the held-out cells. */
  seed?: number;
}

export interface ImputeResult extends ImputedModel, NamedColumns, Ending {
  method: ImputeMethod;
  /** The factors beside the offsets. The covariance has full rank. */
  rank: number;
  shrinkage: number;
  /** Whether the columns could all be in one unit. */
  units: "shared" | "mixed";
  /** Whether the model saw the columns on one scale, or each on its own. */
  scales: "shared" | "own";
  /** The share of the means' squared error that the model removes, on held-out cells. NaN if none could be held out. */
  score: number;
  heldOut: HeldOutCells;
  /** Those without a known cell. They are filled from the offsets of the others. */
  unobservedRows: number[];
  unobservedColumns: number[];
  notes: string[];
}

/** With fewer known cells, chance has a large part in the choice. */
const FEW_CELLS = 30;

/** For each place and one more, where it stands among the `used`; the others all stand at `otherwise`. */
function placesAmong(used: readonly number[], size: number, otherwise = used.length): Int32Array {
  const places = new Int32Array(size + 1).fill(otherwise);
  for (const [place, index] of used.entries()) places[index] = place;
  return places;
}

function withCovariates(known: SparseMatrix, input: ObservationsInput | undefined): SparseMatrix {
  if (input === undefined) return known;
  const covariates = toObservations("covariates", input);
  if (covariates.rows !== known.rows)
    throw new InputError("covariates", `has ${counted(covariates.rows, "row")}, but M has ${known.rows}`);
  return joinColumns(known, covariates);
}

function notesOn({ method, heldOut }: Imputation, known: number): string[] {
  if (heldOut.cells === 0)
    return [
      "No cell could be held out without emptying a row or a column, so each gap has its column's mean.",
    ];
  return [
    ...(method === "means"
      ? ["No model predicts held-out cells better than the columns' means, so the gaps have those."]
      : []),
    ...(known < FEW_CELLS
      ? [`With only ${counted(known, "known cell")}, the choice of the model and its score are rough.`]
      : []),
  ];
}

/** Fills the gaps of a measured table or of ratings, with every setting chosen on held-out cells. */
export function impute(M: ObservationsInput, options: ImputeOptions = {}): ImputeResult {
  checkOptions(options, ["covariates", "seed", ...RUN_OPTIONS]);
  const seed = checkInteger("seed", options.seed ?? 0, Number.MIN_SAFE_INTEGER);
  const budget = new Budget(options);
  const known = toObservations("M", M);
  const { matrix, rows, ...occupied } = occupiedPart(withCovariates(known, options.covariates));
  const [columns, emptyColumns] = [occupied.columns, occupied.emptyColumns].map((all) =>
    all.filter((j) => j < known.columns),
  );
  const found = imputation(matrix, columns.length, seed, budget);
  const { method, rank, shrinkage, scales, heldOut, change } = found;
  const limitPlaces = placesAmong(columns, known.columns);
  const parts = {
    left: found.left.selectRows(placesAmong(rows, known.rows)),
    right: found.right.selectRows(placesAmong(columns, known.columns, matrix.columns)),
    lower: gather(found.lower, limitPlaces),
    upper: gather(found.upper, limitPlaces),
    // The caller may change their own matrix later.
    known: known === M ? known.selectColumns(upTo(known.columns)) : known,
  };
  const fields = {
    method,
    rank,
    shrinkage,
    units: found.oneUnit ? ("shared" as const) : ("mixed" as const),
    scales,
    score: heldOut.meansError === 0 ? 0 : 1 - (heldOut.error / heldOut.meansError) ** 2,
    heldOut,
    unobservedRows: occupied.emptyRows,
    unobservedColumns: emptyColumns,
    notes: notesOn(found, known.values.length),
    ...conclude(budget, budget.interruption === undefined, {
      optimality: change,
      convex: false,
    }),
  };
  return presented(imputedModel(parts, fields), undefined, columnNames(M));
}
