/** The choice of features on a smoothed loss. A move that takes the simplex method hundreds of pivots takes a few Newton steps there. */
import type { Budget } from "../../core/driver.js";
import { times, transposedTimes } from "../../linalg/operator.js";
import { gather, scatter, supportOf, type Vector } from "../../linalg/vector.js";
import { kthLargest, largestIndices } from "../../numeric/select.js";
import { Terms } from "../../penalties/terms.js";
import { anneal, majorise, SCHEDULES } from "../shared/reweighting.js";
import { weakestFirst, weightsWithout } from "./exact-search.js";
import type { Guess, WeightedHinge } from "./lambda-bracket.js";
import { SmoothedHinge } from "./smoothed-hinge.js";
import { SmoothedSolver } from "./smoothed-solver.js";

/** The smoothed loss stands in for the true one if it bends at this many examples: in all, for each feature, and in a typical feature's column. */
const CROWD = { inAll: 100, perFeature: 1.5, inColumn: 20 };
/** How far to each side the kink may be rounded to that end. Wider is nearer to a quadratic, and further from the hinge. */
const [LEAST_WIDTH, MOST_WIDTH] = [0.15, 0.5];
/** Beside the ℓ1 solution's features, this share of their number may come in, and at least the second. */
const [OUTSIDERS, LEAST_OUTSIDERS] = [0.5, 48];
/** The error of a solve on the way, and of one whose point is compared. */
const [ROUGH, FINE] = [1e-3, 3e-4];
/** A move must take this share off the objective. */
const LEAST_GAIN = 1e-4;
/** A move that the model expects to lose less than this share is still tried on the loss. */
const DOUBT = 0.005;
/** The smoothing of a trial, as a share of the typical nonzero: on the model with others kept out or let in, and on the loss. */
const [ALONE, OPEN, ON_LOSS] = [1e-8, 0.3, 0.1];
/** The local search's multiply-adds: a floor, a count for each entry of the data, and a multiple of the work before it. */
const [SEARCH_WORK, WORK_PER_ENTRY, SEARCH_SHARE] = [1.5e8, 25, 0.5];

/** The ℓ1 solution's features, the unpenalised ones, and those nearest to coming in. Ascending. */
function candidates({ x, scaled, scales, duals }: WeightedHinge, { costs }: Terms): Int32Array {
  const own = supportOf(x.map((entry, j) => Number(entry !== 0 || costs[j] === 0)));
  const pulls = transposedTimes(scaled, duals).map((pull, j) => Math.abs(pull) * scales[j]);
  for (const j of own) pulls[j] = 0;
  const others = largestIndices(pulls, Math.max(LEAST_OUTSIDERS, Math.ceil(OUTSIDERS * own.length)));
  return Int32Array.from([...own, ...others]).sort();
}

/** The least width that takes in enough examples at the ℓ1 solution. */
function widthFor({ A, x }: WeightedHinge): number {
  const wanted = Math.max(CROWD.inAll, Math.ceil(CROWD.perFeature * supportOf(x).length));
  // Where nearly every example counts, the loss is nowhere near a quadratic.
  if (2 * wanted > A.rows) return Infinity;
  const nearness = times(A, x).map((margin) => -Math.abs(margin - 1));
  return Math.max(LEAST_WIDTH, -kthLargest(nearness, wanted));
}

class SmoothedSearch {
  constructor(
    private readonly solver: SmoothedSolver,
    private readonly terms: Terms,
    private readonly budget: Budget,
  ) {}

  private readonly point = (): Vector => this.solver.x;

  private get total(): number {
    return this.terms.total(this.solver.x);
  }

  private solveEach(stages: Iterable<Vector>, gap: number): boolean {
    for (const weights of stages) if (!this.solver.solve(weights, gap, this.budget)) return false;
    return true;
  }

  /** Descends on the model alone. */
  private slide(change: number): boolean {
    for (const weights of majorise(this.terms, this.solver.x, this.point, change))
      if (!this.solver.predict(weights)) return false;
    return true;
  }

  /** Descends on the loss. It ends with a step on the model, which takes up what is left of the bound. */
  private descend(): boolean {
    return this.solveEach(majorise(this.terms, this.solver.x, this.point, 1e-2), FINE) && this.slide(1e-3);
  }

  anneal(): boolean {
    const { solver, terms, budget } = this;
    for (const weights of anneal(terms, this.point, SCHEDULES.steady)) {
      solver.calibrate();
      if (!solver.solve(weights, ROUGH, budget)) return false;
    }
    solver.renew();
    solver.calibrate();
    return this.descend();
  }

  /** On the model, does without feature j. */
  private drop(j: number, share: number): boolean {
    return this.solver.predict(weightsWithout(this.terms, this.solver.x, j, share)) && this.slide(1e-2);
  }

  /** Keeps a move if it lowers the objective, and otherwise takes it back. */
  private attempt(move: (goal: number) => boolean): boolean {
    const [restore, goal] = [this.solver.checkpoint(), (1 - LEAST_GAIN) * this.total];
    if (move(goal) && this.total < goal) return true;
    restore();
    return false;
  }

  /** On the model, drops the weakest features while that gains. */
  private prune(): void {
    for (let gained = true; gained; ) {
      const weakest = weakestFirst(this.terms, this.solver.x).slice(0, 2);
      gained = weakest.some((j) => this.attempt(() => this.drop(j, ALONE)));
    }
  }

  /** Does without feature j on the model, and goes to the loss only if that is promising. */
  private dropIfPromising(j: number, share: number, goal: number): boolean {
    const { solver } = this;
    if (!this.drop(j, share)) return false;
    if (share > ALONE) this.prune();
    if (solver.x[j] !== 0 || this.total > goal * (1 + DOUBT)) return false;
    solver.recentre();
    return this.descend();
  }

  /** For the moves that go too far for the model. */
  private dropOnLoss(j: number): boolean {
    return this.solveEach([weightsWithout(this.terms, this.solver.x, j, ON_LOSS)], ROUGH) && this.descend();
  }

  /** Tries to do without each feature, in three ways of rising cost. After a round that gains, it starts over. */
  improve(lastWork: number): void {
    const { solver, terms, budget } = this;
    const ways = [
      (j: number, goal: number) => this.dropIfPromising(j, ALONE, goal),
      (j: number, goal: number) => this.dropIfPromising(j, OPEN, goal),
      (j: number) => this.dropOnLoss(j),
    ];
    for (let way = 0; way < ways.length; ) {
      let gained = false;
      for (const j of weakestFirst(terms, solver.x)) {
        if (solver.work > lastWork || !budget.remains()) return;
        if (solver.x[j] !== 0 && this.attempt((goal) => ways[way](j, goal))) gained = true;
      }
      way = gained && way > 0 ? 0 : way + 1;
    }
  }

  /** The multiplier that goes with the tangent's weights here; 0 if there is none. */
  multiplier(): number {
    return this.slide(1e-3) ? this.solver.lambda : 0;
  }
}

/** A sparse point near the bound, from the exact solver's ℓ1 solution. Undefined where smoothing does not suit the loss. */
export function searchSmoothly(exact: WeightedHinge, all: Terms, budget: Budget): Guess | undefined {
  const { scaled, epsilon } = exact;
  const width = widthFor(exact);
  if (width > MOST_WIDTH) return undefined;
  const columns = candidates(exact, all);
  const scales = gather(exact.scales, columns);
  const loss = new SmoothedHinge(scaled, columns, epsilon * scaled.rows, width);
  const start = loss.expand(gather(exact.x, columns).map((entry, c) => entry * scales[c]));
  if (loss.crowding(start.w) < CROWD.inColumn) return undefined;
  const solver = new SmoothedSolver(loss, scales, start);
  const terms = Terms.lp(all.p as number, columns.length, columns.filter((j) => all.costs[j] > 0).length);
  const search = new SmoothedSearch(solver, terms, budget);
  if (!search.anneal()) return undefined;
  search.improve(
    SEARCH_WORK + WORK_PER_ENTRY * scaled.matrix.values.length + (1 + SEARCH_SHARE) * solver.work,
  );
  const lambda = search.multiplier();
  return lambda > 0 ? { x: scatter(solver.x, columns, scaled.columns), lambda } : undefined;
}
