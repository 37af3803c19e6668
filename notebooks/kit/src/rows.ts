import type { TrialRow } from "quasinorm/parallel";

/** The results of the rows whose parameters have these values, in the rows' order. */
export function resultsWhere<Parameters, Result>(
  rows: readonly TrialRow<Parameters, Result>[],
  wanted: { readonly [Key in keyof Parameters]?: unknown },
): Result[] {
  const keys = Object.keys(wanted) as (keyof Parameters)[];
  const found = rows.filter(({ parameters }) => keys.every((key) => parameters[key] === wanted[key]));
  if (found.length === 0) throw new RangeError(`resultsWhere: no row has ${JSON.stringify(wanted)}`);
  return found.map(({ result }) => result);
}

/** The candidate with the lowest cost; of equals, the first. */
export function lowest<Candidate>(
  candidates: readonly Candidate[],
  cost: (candidate: Candidate) => number,
): Candidate {
  if (candidates.length === 0) throw new RangeError("lowest: candidates is empty");
  const costs = candidates.map((candidate) => cost(candidate));
  if (costs.some(Number.isNaN))
    throw new RangeError(`lowest: the cost of candidate ${costs.findIndex(Number.isNaN)} is NaN`);
  return candidates[costs.indexOf(Math.min(...costs))];
}
