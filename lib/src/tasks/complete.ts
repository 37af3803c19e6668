import type { Ending } from "../core/driver.js";
import { Budget } from "../core/driver.js";
import { InputError, NumericalError } from "../core/errors.js";
import { allowedResidual, EXACT_SLACK } from "../core/feasibility.js";
import {
  checkBoolean,
  checkExponent,
  checkInteger,
  checkNonNegative,
  checkOptions,
} from "../core/validate.js";
import type { Svd } from "../linalg/factor/svd.js";
import { balancedFactors, errorOnEntries, svdAtRank, zeroSvd } from "../linalg/low-rank.js";
import { type ObservationsInput, toObservations } from "../linalg/observations.js";
import { type SparseMatrix, withValues } from "../linalg/sparse.js";
import { lpSum, norm } from "../linalg/vector.js";
import { observedEntries } from "../sets/observed-entries.js";
import { FactoredFit } from "../solvers/low-rank/alternating-ridge.js";
import { LowestRankFit } from "../solvers/low-rank/auto-completion.js";
import { lowestRankPoint } from "../solvers/low-rank/auto-over-set.js";
import { bestOnHeldOut } from "../solvers/low-rank/choose-epsilon.js";
import { SPLITTING_ITERATIONS } from "../solvers/over-sets/restarted-splitting.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import { SECOND_OF_WORK } from "../solvers/shared/effort.js";
import type { SchattenOptions } from "./minimize-schatten.js";
import { type LowRankModel, lowRankModel, type Unobserved } from "./models/low-rank.js";
import { presented } from "./presentation/presented.js";
import { checkMethodOptions, METHOD_OPTIONS } from "./problems/method-options.js";
import { finishingBudget, runSchattenAdmm, toStart } from "./published/schatten-admm.js";

/** The nuclear norm is minimised on the full matrix, which is exact, while a hundred SVDs are affordable. */
const DENSE_WORK = SECOND_OF_WORK / 100;

export interface CompleteOptions extends SchattenOptions {
  /** The bound on the error over the observed entries, 0 by default; `"auto"` chooses it on held-out entries. */
  epsilon?: number | "auto";
  /** End with least squares at the rank found. */
  refit?: boolean;
  /** Least squares at this rank, in place of a bound. */
  rank?: number;
}

export interface CompleteResult extends LowRankModel, Unobserved, Ending {
  singularValues: Float64Array;
  /** The norm of the error on the observed entries. */
  residual: number;
  /** The bound that was given or chosen; with `rank`, the residual. */
  epsilon: number;
  /** Σσᵖ */
  objective: number;
}

function unobservedIn({ rows, columns, columnStarts, rowIndices }: SparseMatrix): Unobserved {
  const seen = new Uint8Array(rows);
  for (const i of rowIndices) seen[i] = 1;
  const where = (size: number, blank: (index: number) => boolean): number[] =>
    Array.from({ length: size }, (_, i) => i).filter(blank);
  return {
    unobservedRows: where(rows, (i) => seen[i] === 0),
    unobservedColumns: where(columns, (j) => columnStarts[j] === columnStarts[j + 1]),
  };
}

function scaled({ U, values, V }: Svd, factor: number): Svd {
  return { U, values: values.map((value) => value * factor), V };
}

/** One call's work. The factored solver sees the data divided by `unit`, their typical size. */
class Completion {
  private readonly unit: number;
  private readonly fit: FactoredFit;
  private readonly search: LowestRankFit;

  constructor(
    private readonly observed: SparseMatrix,
    private readonly p: number,
    private readonly options: CompleteOptions,
    private readonly budget: Budget,
  ) {
    const { values } = observed;
    this.unit = norm(values) / Math.sqrt(values.length) || 1;
    const data = withValues(
      observed,
      values.map((value) => value / this.unit),
    );
    this.fit = new FactoredFit(data, p, options.seed);
    this.search = new LowestRankFit(
      this.fit,
      options.method === "admm" ? finishingBudget(options) : budget,
      options.rank,
    );
  }

  get model(): Svd {
    return scaled(this.fit.model, this.unit);
  }

  private adopt(model: Svd, epsilon: number): void {
    const allowed = allowedResidual(epsilon, norm(this.observed.values));
    const residual = errorOnEntries(model, this.observed);
    this.search.adopt(
      scaled(model, 1 / this.unit),
      (residual <= allowed ? Math.min(residual, epsilon) : residual) / this.unit,
      epsilon / this.unit,
    );
  }

  /** The residual, on all entries, of the model that best predicts held-out ones. That model is kept as the start. */
  chooseEpsilon(): number {
    const { fit, options } = this;
    const budget = options.method === "admm" ? finishingBudget(options) : this.budget;
    const { model, lambda } = bestOnHeldOut(fit.observed, this.p, options.seed ?? 0, budget);
    Object.assign(fit, { model, lambda });
    fit.sweep();
    this.search.settle(1e-3, 20);
    return fit.residual <= 10 * EXACT_SLACK * norm(fit.observed.values)
      ? 0
      : fit.residual * this.unit * (1 + 1e-12);
  }

  /** The published iteration, then the finishing step. */
  private solveByAdmm(epsilon: number): boolean {
    const { p, options, search } = this;
    const set = observedEntries(this.observed, epsilon);
    const { model, status } = runSchattenAdmm(set, p, options, this.budget);
    this.adopt(model, epsilon);
    if (!search.reach(epsilon / this.unit) || status === "time-limit") return false;
    if (this.fit.rank > model.values.length) search.polish(epsilon / this.unit);
    const incumbent = this.model;
    const found = lowestRankPoint(set, { p, incumbent }, finishingBudget(options));
    if (found.model !== incumbent) this.fit.model = scaled(found.model, 1 / this.unit);
    return found.finished && status === "converged";
  }

  /** True if the method ran to its end. */
  solve(epsilon: number): boolean {
    const { observed, p, options, budget, search } = this;
    const { rows, columns } = observed;
    const { method, x0, tolerance, refit, rank } = options;
    let finished = true;
    if (epsilon >= norm(observed.values)) this.fit.model = zeroSvd(rows, columns);
    else if (method === "admm") finished = this.solveByAdmm(epsilon);
    else if (p === 1 && rank === undefined && rows * columns * Math.min(rows, columns) <= DENSE_WORK) {
      const found = lowestRankPoint(observedEntries(observed, epsilon), { p, tolerance }, budget);
      this.fit.model = scaled(found.model, 1 / this.unit);
      finished = found.finished;
    } else {
      if (x0) this.adopt(svdAtRank(toStart(x0, rows, columns)), epsilon);
      if (search.reach(epsilon / this.unit)) search.polish(epsilon / this.unit, tolerance);
      finished = budget.interruption === undefined;
    }
    if (!refit && rank === undefined) return finished;
    search.refit(method === "admm" ? undefined : tolerance);
    return finished && (method === "admm" || budget.interruption === undefined);
  }
}

/** Fills in a matrix with the lowest rank that fits: min Σσᵖ subject to an error of at most ε on the observed entries. */
export function complete(M: ObservationsInput, options: CompleteOptions = {}): CompleteResult {
  checkOptions(options, ["epsilon", "refit", "rank", ...METHOD_OPTIONS]);
  const p = checkExponent(options.p);
  const admm = checkMethodOptions(options) === "admm";
  const { rank } = options;
  checkBoolean("refit", options.refit);
  if (options.epsilon !== "auto") checkNonNegative("epsilon", options.epsilon ?? 0);
  if (rank !== undefined) checkInteger("rank", rank, 1);
  if (rank !== undefined && (admm || options.epsilon !== undefined || options.x0 !== undefined)) {
    throw new InputError(
      "rank",
      'asks for least squares at that rank, so it cannot go with epsilon, x0 or method "admm"',
    );
  }
  const budget = new Budget(options, admm ? ADMM_ITERATIONS.general : SPLITTING_ITERATIONS);
  const observed = toObservations("M", M);

  const completion = new Completion(observed, p, options, budget);
  const epsilon = options.epsilon === "auto" ? completion.chooseEpsilon() : (options.epsilon ?? 0);
  const finished = completion.solve(epsilon);
  const { model } = completion;
  const residual = errorOnEntries(model, observed);
  if (finished && rank === undefined && !(residual <= allowedResidual(epsilon, norm(observed.values)))) {
    throw new NumericalError(
      "epsilon",
      `${epsilon} cannot be met in double precision; the smallest residual reached is ${residual}`,
    );
  }
  return presented(
    lowRankModel(balancedFactors(model), {
      singularValues: model.values,
      residual,
      epsilon: rank === undefined ? epsilon : residual,
      objective: lpSum(model.values, p),
      ...unobservedIn(observed),
      ...budget.ending(finished),
    }),
  );
}
