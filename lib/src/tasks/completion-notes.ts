import { counted } from "../display/summary.js";
import type { Svd } from "../linalg/factor/svd.js";
import { errorsOnEntries } from "../linalg/low-rank.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { norm, type Vector } from "../linalg/vector.js";
import { Unknowns } from "../solvers/low-rank/unknowns.js";

/** Columns count as being in different units when their typical sizes are this factor apart. */
const UNITS_APART = 10;
/** Fewer entries say too little of a column's spread. */
const FEWEST = 10;

function undetermined(observed: SparseMatrix, rank: number): string | undefined {
  const unknowns = new Unknowns(observed);
  const entries = observed.values.length;
  if (unknowns.perEntry(rank) > 1) {
    const count = Math.round(unknowns.perEntry(rank) * entries);
    return `rank ${rank} has ${count} unknowns, which ${entries} entries cannot determine, so other matrices fit as well; for measured data, use impute`;
  }
  const thin = Object.entries({ row: unknowns.inRows, column: unknowns.inColumns }).flatMap(
    ([noun, counts]) => {
      const { length } = counts.filter((count) => count < rank);
      return length > 0 ? [counted(length, noun)] : [];
    },
  );
  return thin.length > 0
    ? `there are fewer entries than the rank in ${thin.join(" and ")}, so the gaps there are not determined`
    : undefined;
}

function spread(values: Vector): number {
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  return norm(values.map((value) => value - mean));
}

/** Errors are summed as they are, so a column of small numbers counts for next to nothing. */
function mixedUnits(observed: SparseMatrix, model: Svd): string | undefined {
  const { columnStarts, values } = observed;
  const spans = Array.from({ length: observed.columns }, (_, j) => [
    columnStarts[j],
    columnStarts[j + 1],
  ]).filter(([start, end]) => end - start >= FEWEST);
  const sizes = spans.map(([start, end]) => norm(values.subarray(start, end)) / Math.sqrt(end - start));
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const small = spans.filter((_, k) => UNITS_APART * sizes[k] < largest);
  if (small.length === 0) return undefined;
  const errors = errorsOnEntries(model, observed);
  const { length } = small.filter(([start, end]) => {
    const ofMean = spread(values.subarray(start, end));
    return ofMean > 1e-6 * largest && norm(errors.subarray(start, end)) > ofMean;
  });
  return length > 0
    ? `the columns differ in scale, and in ${counted(length, "column")} of small numbers the mean fits better; impute scales the columns`
    : undefined;
}

/** Why a completion may predict badly, although it solves the problem that was set. */
export function completionNotes(observed: SparseMatrix, model: Svd): string[] {
  return [undetermined(observed, model.values.length), mixedUnits(observed, model)].filter(
    (note) => note !== undefined,
  );
}
