/** The candidates that `fit` chooses among: the ℓp family from the lasso down to best subsets, with the shrinkage relaxed. */
import type { Budget } from "../../core/driver.js";
import { lp } from "../../penalties/lp.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { lassoPath } from "./lasso-path.js";
import { GroupNewton, type Point, type Shrinkage } from "./newton.js";
import { criterion, freedomOf, Overfitting, shrunkFreedom } from "./overfitting.js";
import type { GroupProblem } from "./problem.js";
import { subsetPath } from "./subsets.js";

/** The share of its λ that a relaxed lasso keeps, on the lasso's own columns (Meinshausen, 2007). Classes need less, as the lasso leaves their odds timid. */
const RELAXED = { squares: 0.5, classes: 0.25 };
/** Best subsets grow until they have cost this much and a share of what the lassos did, or have a column for every three rows. The relaxed lasso covers larger models. */
const SUBSET_WORK = SECOND_OF_WORK / 30;
/** A group with more degrees of freedom needs shrinking, and would make every exchange slow. */
const WIDEST_GROUP = 150;
/** A searched subset spends more degrees of freedom than it has. Counting them ends its path sooner, which pays where each step takes refits. */
const SEARCHED = 2;
/** Each size of subset is at least this many times the last. */
const GROWTH = 1.12;
/** A typical row's curvature, for a likelihood. */
const CLASS_CURVATURE = 0.1;

export interface Candidate extends Point {
  /** 0 for a best subset. */
  readonly p: number;
  readonly lambda: number;
  /** Its information criterion, for the lasso alone, to choose by if no rows can be held out. */
  readonly criterion: number;
}

export interface Families {
  /** Each starts with the model of the fixed groups. */
  readonly paths: Candidate[][];
  readonly steps: number;
}

const [L1, HALF] = [lp(1), lp(0.5)];

export const shrinkageOf = ({ p, lambda }: Pick<Candidate, "p" | "lambda">): Shrinkage | undefined =>
  p > 0 ? { penalty: p === 1 ? L1 : HALF, lambda } : undefined;

/** A solve ends with a step that gains about what one column of noise would. Far less is left after it. */
export const toleranceFor = ({ rows }: GroupProblem): number => Math.min(4e-3, 1 / rows);

function* sizesBetween(first: number, last: number): Generator<number> {
  for (let added = 1; first + added < last; added = Math.max(added + 1, Math.round(GROWTH * added)))
    yield first + added;
  if (last > first) yield last;
}

function startOf(engine: GroupNewton): Candidate {
  const { problem } = engine;
  const { groups, values } = engine.solve(problem.fixed, 1e-3 * toleranceFor(problem));
  return {
    groups,
    values,
    p: 0,
    lambda: 0,
    criterion: criterion(problem, engine.value, freedomOf(problem, groups)),
  };
}

/** The best subsets of up to `size` groups. */
export function followSubsets(problem: GroupProblem, size: number, budget: Budget): Families {
  const engine = new GroupNewton(problem, budget);
  const path = [startOf(engine)];
  for (const { groups, values } of subsetPath(
    engine,
    sizesBetween(problem.fixed.length, size),
    toleranceFor(problem),
    budget,
  ))
    path.push({ groups, values, p: 0, lambda: 0, criterion: Infinity });
  return { paths: [path], steps: engine.steps };
}

/** The lasso, the relaxed lasso, ℓ½ and best subsets, each until it has clearly begun to fit noise. */
export function followFamilies(problem: GroupProblem, budget: Budget): Families {
  const { loss, rows, freedoms } = problem;
  const [tolerance, lasso] = [toleranceFor(problem), new GroupNewton(problem, budget)];
  const start = startOf(lasso);
  const [relaxed, half, subsets] = [0, 1, 2].map(() => lasso.fork());
  const paths: Candidate[][] = [[start], [start], [start], [start]];
  const descend = (engine: GroupNewton, among: readonly number[], p: number, lambda: number): Candidate => {
    const { groups, values } = engine.solve(among, tolerance, shrinkageOf({ p, lambda }));
    return { groups, values, p, lambda, criterion: Infinity };
  };
  const [share, curvature] = loss.isQuadratic
    ? [RELAXED.squares, rows]
    : [RELAXED.classes, (CLASS_CURVATURE * rows) / loss.outputs];
  const [usable, shrunk, exact] = [
    freedoms.filter(Boolean).length,
    new Overfitting(lasso),
    new Overfitting(lasso),
  ];
  for (const { lambda, groups, values } of lassoPath(lasso, tolerance, budget)) {
    paths[1].push(descend(relaxed, groups, 1, share * lambda));
    const freedom = shrunkFreedom(lasso, relaxed);
    paths[0].push({ groups, values, p: 1, lambda, criterion: criterion(problem, lasso.value, freedom) });
    if (paths[0].length % 2 === 0) {
      // From the relaxed lasso, at a λ whose threshold is about that one's.
      half.moveTo(relaxed.point);
      paths[2].push(descend(half, groups, 0.5, 0.4 * lambda * Math.sqrt(lambda / curvature)));
    }
    const isSpent =
      groups.length === usable &&
      lasso.objective - relaxed.objective < 0.5 * tolerance * (loss.isQuadratic ? lasso.value : rows);
    if (isSpent || shrunk.isPast(lasso.value, freedom)) break;
  }
  const isWide = freedoms.some((freedom) => freedom > WIDEST_GROUP);
  const sizes = isWide
    ? []
    : sizesBetween(problem.fixed.length, Math.min(usable, Math.max(6, Math.floor(rows / 3))));
  for (const { groups, values, value, work } of subsetPath(subsets, sizes, tolerance, budget)) {
    paths[3].push({ groups, values, p: 0, lambda: 0, criterion: Infinity });
    if (
      work > SUBSET_WORK + (lasso.work + relaxed.work) / 10 ||
      exact.isPast(value, (loss.isQuadratic ? 1 : SEARCHED) * freedomOf(problem, groups))
    )
      break;
  }
  return { paths, steps: lasso.steps + relaxed.steps + half.steps + subsets.steps };
}
