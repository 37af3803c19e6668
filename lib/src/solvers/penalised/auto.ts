import { type Budget, drive, type Iterates } from "../../core/driver.js";
import type { Fit } from "../../core/fit.js";
import { operatorNorm } from "../../linalg/iterative.js";
import { residualOf } from "../../linalg/operator.js";
import type { Design } from "../../linalg/pinned/design.js";
import { distance, lpSum, maxAbs, norm, supportOf, type Vector, zerosLike } from "../../linalg/vector.js";
import { largestIndices } from "../../numeric/select.js";
import { proxLpScalar, proxLpThreshold } from "../../prox/prox-lp.js";
import { CoordinateDescent } from "./coordinate-descent.js";
import { HeavyBall } from "./heavy-ball.js";
import { type PenalisedSolver, PROHIBITIVE } from "./least-squares.js";

export const LOOSE = 0.03;
export const MEDIUM = 1e-3;
const DEFAULT_TOLERANCE = 1e-7;
/** Continuation lowers the threshold by this at each stage. */
const CONTINUATION = 0.4;
/** Multiply-adds that the plain gradient run and the local search may each take. */
const SEARCH_WORK = 1e9;
const ADDITIONS = 8;

export function penalisedSolver(design: Design, nonNegative: boolean): PenalisedSolver {
  return design.storage ? new CoordinateDescent(design, nonNegative) : new HeavyBall(design, nonNegative);
}

/** False if the budget ends first. */
export function solveAt(
  solver: PenalisedSolver,
  lambda: number,
  tolerance: number,
  budget: Budget,
  stageLimit?: number,
): boolean {
  return (
    budget.remains() &&
    drive(solver.minimize(lambda, tolerance), tolerance, budget, stageLimit).status === "converged"
  );
}

/** Moves to the point with every penalised entry zero, and returns the λ at which the first comes in. */
export function startAtZero(solver: PenalisedSolver, budget: Budget): number {
  if (maxAbs(solver.x) > 0) solver.moveTo(zerosLike(solver.x));
  solveAt(solver, PROHIBITIVE, MEDIUM, budget);
  return solver.enteringLambda();
}

/** From zero, through ever smaller λ, to a loose solution at `lambda`. */
export function continueTo(solver: PenalisedSolver, lambda: number, budget: Budget): void {
  const shrink = CONTINUATION ** (2 - solver.p);
  const first = startAtZero(solver, budget);
  const reached = solver.shortcut(first, lambda, budget);
  for (let stage = reached * shrink; stage > lambda && stage > 1e-12 * first; stage *= shrink)
    solveAt(solver, stage, LOOSE, budget, 200);
  solveAt(solver, lambda, LOOSE, budget, 200);
}

/** Proximal gradient with the textbook step 1/‖A‖², whose slow drift can end in another basin than coordinate descent. */
function* plainGradient(
  { design, nonNegative }: PenalisedSolver,
  x: Vector,
  p: number,
  lambda: number,
  costs: Vector,
): Iterates {
  const step = 1 / operatorNorm(design) ** 2;
  const thresholds = costs.map((cost) => proxLpThreshold(p, step * lambda * cost));
  const [gradient, previous, residual] = [zerosLike(x), zerosLike(x), zerosLike(design.target)];
  while (true) {
    design.applyTransposed(residualOf(design, x, design.target, residual), gradient);
    previous.set(x);
    for (let j = 0; j < x.length; j++) {
      const z = x[j] - step * gradient[j];
      x[j] =
        (nonNegative ? z : Math.abs(z)) > thresholds[j] ? proxLpScalar(z, p, step * lambda * costs[j]) : 0;
    }
    yield { x, residual: distance(x, previous) / (norm(x) || 1) };
  }
}

/** For p < 1: descends from several starts and keeps the lowest objective. */
class PenalisedSearch {
  best: Vector;
  private lowest = Infinity;

  constructor(
    private readonly solver: PenalisedSolver,
    private readonly p: number,
    private readonly lambda: number,
    private readonly costs: Vector,
    private readonly budget: Budget,
  ) {
    this.best = zerosLike(solver.x);
  }

  /** Descends on the true objective from the solver's point; true if that is the best yet. */
  private descend(): boolean {
    solveAt(this.solver, this.lambda, MEDIUM, this.budget, 500);
    const value = this.solver.objective(this.lambda);
    const better = value < this.lowest * (1 - 1e-7);
    if (value < this.lowest) [this.lowest, this.best] = [value, this.solver.x.slice()];
    return better;
  }

  from(start: Vector): void {
    this.solver.setPenalty(this.p, this.costs);
    this.solver.moveTo(start);
    this.descend();
  }

  fromZero(): void {
    this.solver.setPenalty(this.p, this.costs);
    continueTo(this.solver, this.lambda, this.budget);
    this.descend();
  }

  /** From the best point with λ lowered for a while, which lets in groups of entries that only pay together. */
  fromSmallerLambda(): void {
    this.solver.moveTo(this.best);
    solveAt(this.solver, this.lambda / 5, LOOSE, this.budget, 200);
    this.descend();
  }

  fromLasso(thorough: boolean): void {
    const { solver, p, lambda, costs, budget } = this;
    solver.setPenalty(1, costs);
    continueTo(solver, lambda, budget);
    if (thorough) solveAt(solver, lambda, 1e-5, budget, 500);
    const lasso = solver.x.slice();
    const typical = lpSum(lasso, 1) / supportOf(lasso).length;
    for (let share = 1; share > 0.01 && typical > 0; share *= thorough ? 0.5 : 0.2) {
      solver.setPenalty(
        1,
        solver.x.map((entry, j) => costs[j] * p * (Math.abs(entry) + share * typical) ** (p - 1)),
      );
      solveAt(solver, lambda, LOOSE, budget, 200);
    }
    this.from(solver.x);
    if (!thorough || !(typical > 0) || !budget.remains()) return;
    const steps = SEARCH_WORK / (2 * solver.design.productWork + 100 * lasso.length + 1e4);
    drive(plainGradient(solver, lasso, p, lambda, costs), 1e-6, budget, steps);
    this.from(lasso);
  }

  /** Bars one entry, or frees one of its penalty, lets the others adapt, and descends again. */
  search(): void {
    const { solver, costs, budget } = this;
    const limit = solver.work + SEARCH_WORK / 4;
    const { squares } = solver.design;
    for (let improved = true; improved; ) {
      improved = false;
      solver.moveTo(this.best);
      const eager = new Int32Array(ADDITIONS);
      const additions = eager.subarray(0, largestIndices(solver.eagerness(), ADDITIONS, eager));
      const share = (j: number): number => squares[j] * solver.x[j] ** 2;
      for (const j of [...supportOf(solver.x).sort((i, k) => share(i) - share(k)), ...additions]) {
        if (solver.work > limit || !budget.remains()) return;
        solver.work += 1e5 + 100 * costs.length;
        solver.moveTo(this.best);
        solver.setCost(j, this.best[j] === 0 ? 0 : 1e30 * costs[j]);
        solveAt(solver, this.lambda, LOOSE, budget, 50);
        solver.setCost(j, costs[j]);
        improved = this.descend() || improved;
      }
    }
  }
}

export interface PenalisedOptions {
  p: number;
  lambda: number;
  costs: Vector;
  tolerance?: number;
  start?: Vector;
}

/** The default for min ½‖Ax − b‖² + λΣcⱼ|xⱼ|ᵖ. The solver ends at the returned point. */
export function penalisedFit(solver: PenalisedSolver, options: PenalisedOptions, budget: Budget): Fit {
  const { p, lambda, costs, tolerance = DEFAULT_TOLERANCE, start } = options;
  if (p === 1 || lambda === 0) {
    solver.setPenalty(p, costs);
    if (start) solver.moveTo(start);
    else continueTo(solver, lambda, budget);
  } else {
    const search = new PenalisedSearch(solver, p, lambda, costs, budget);
    const thorough = solver.design.productWork < SEARCH_WORK / 100;
    if (start) search.from(start);
    search.fromZero();
    search.fromLasso(thorough);
    if (thorough) search.fromSmallerLambda();
    if (thorough && solver.design.storage) search.search();
    solver.moveTo(search.best);
  }
  const finished = solveAt(solver, lambda, tolerance, budget);
  return { x: solver.x.slice(), finished };
}
