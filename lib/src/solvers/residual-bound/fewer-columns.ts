import type { Budget } from "../../core/driver.js";
import type { UnitColumns } from "../../linalg/pinned/unit-columns.js";
import { SparseMatrix } from "../../linalg/sparse.js";
import { norm, supportOf, type Vector } from "../../linalg/vector.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { bestSubset } from "../subset/auto.js";
import { Exchanges } from "../subset/exchange.js";
import { Quadratic } from "../subset/quadratic.js";
import type { Tableau } from "../subset/tableau.js";
import type { WeightedL1 } from "./active-set.js";

const MOST_WORK = SECOND_OF_WORK / 5;
/** Among nearly orthogonal columns exchanges find nothing that reweighting has not. Past this many entries, a few columns are tested for that first. */
const [SMALL, PROBES] = [2 ** 14, 4];
/** Cosines that make exchanges worth their time, and that get swaps stuck, so that more starts are worth theirs. */
const [RELATED, ALIKE] = [0.5, 0.9];
/** A support above this share of the rows mostly fits small entries. Each exchange is then dear, and pays only among columns that are alike. */
const MANY = 0.25;

/** Whether one of these columns has a cosine above `least` with another. */
function overlaps(columns: readonly number[], cosinesOf: (j: number) => Vector, least: number): boolean {
  return columns.some((j) => supportOf(cosinesOf(j), least).some((i) => i !== j));
}

/** Estimates, which need no copy of the whole matrix. */
function roughCosines(A: UnitColumns): (j: number) => Vector {
  const [column, cosines] = [new Float64Array(A.rows), new Float64Array(A.columns)];
  return (j) => {
    A.gather([j], column);
    A.estimate(column, cosines);
    return cosines;
  };
}

/** Least-squares fits within the bound, each on fewer columns than the last, found by exchanges from `support`. */
export function* onFewerColumns(
  solver: WeightedL1,
  support: readonly number[],
  budget: Budget,
): Generator<Vector> {
  const { A, b, epsilon, nonNegative } = solver;
  if (epsilon === 0 || support.length * A.columns * (A.rows + 10 * support.length) > MOST_WORK) return;
  const probes = support.filter((_, k) => k % Math.ceil(support.length / PROBES) === 0);
  // Columns with few entries are related by chance.
  const least = support.length > MANY * A.rows || A.matrix instanceof SparseMatrix ? ALIKE : RELATED;
  if (A.rows * A.columns > SMALL && !overlaps(probes, roughCosines(A), least)) return;
  const size = norm(b);
  const quadratic = Quadratic.leastSquares(
    A,
    b.map((entry) => entry / size),
  );
  const silent = budget.silent();
  const exchanges = new Exchanges(quadratic, { nonNegative }, silent);
  const fits = ({ value }: Tableau): boolean => value < (epsilon / size) ** 2;
  let tableau = exchanges.start(support);
  while (tableau.chosen.length > 1 && quadratic.work < MOST_WORK && budget.remains()) {
    const count = tableau.chosen.length - 1;
    tableau = exchanges.descend(exchanges.resize(tableau, count), MOST_WORK);
    if (!fits(tableau) && overlaps(tableau.chosen, (j) => quadratic.column(j), ALIKE))
      tableau = exchanges.start(bestSubset(quadratic, count, { nonNegative }, silent).groups);
    if (!fits(tableau)) return;
    yield tableau.solution().map((entry, j) => entry * size * A.inverseNorms[j]);
  }
}
