import { EXACT, passes, UNPROVED } from "../core/certificate.js";
import type { Budget, RunOptions } from "../core/driver.js";
import { allowedResidual, EXACT_SLACK } from "../core/feasibility.js";
import type { DenseMatrix } from "../linalg/dense.js";
import type { Svd } from "../linalg/factor/svd.js";
import { errorOnEntries, svdAtRank, zeroSvd } from "../linalg/low-rank.js";
import { type SparseMatrix, withValues } from "../linalg/sparse.js";
import { lpSum, norm } from "../linalg/vector.js";
import { observedEntries } from "../sets/observed-entries.js";
import { FactoredFit } from "../solvers/low-rank/alternating-ridge.js";
import { LowestRankFit } from "../solvers/low-rank/auto-completion.js";
import { reweightedNuclearNorm } from "../solvers/low-rank/auto-over-set.js";
import { certifyCompletion, certifyRefit } from "../solvers/low-rank/certify-completion.js";
import { bestOnHeldOut } from "../solvers/low-rank/choose-epsilon.js";
import { fitAtRank, reachRank } from "../solvers/low-rank/fixed-rank.js";
import { type CertifiedMatrixFit, settleByMultipliers } from "../solvers/low-rank/multipliers.js";
import { NoiseWatch, TRIAL_EXPONENT } from "../solvers/low-rank/noise-watch.js";
import { mayLoseToNuclearNorm } from "../solvers/low-rank/nuclear-rival.js";
import { observedConstraint } from "../solvers/low-rank/observed-constraint.js";
import { SECOND_OF_WORK } from "../solvers/shared/effort.js";
import { finishingBudget, runSchattenAdmm } from "./published/schatten-admm.js";

/** The splitting works on the full matrix, which is exact, while a hundred SVDs are affordable. */
const DENSE_WORK = SECOND_OF_WORK / 100;
/** The unknowns for each entry at which a path that has used much of the limit on work is given up. */
const UNDETERMINED = 0.75;

interface Settings extends RunOptions {
  method?: "auto" | "admm";
  seed?: number;
  rho?: number;
  x0?: DenseMatrix;
  refit?: boolean;
  epsilon?: number | "auto";
  rank?: number;
  ridge?: number | "auto";
}

function scaled({ U, values, V }: Svd, factor: number): Svd {
  return { U, values: values.map((value) => value * factor), V };
}

/** One call's work. The factored solver sees the data divided by `unit`, their typical size. */
export class Completion {
  /** Why the bound was given up, if it was. */
  abandoned: string | undefined;
  private readonly unit: number;
  private readonly fit: FactoredFit;
  private readonly search: LowestRankFit;
  /** What is not the published iteration spends from this. */
  private readonly ownBudget: Budget;
  private readonly isSmall: boolean;

  constructor(
    private readonly observed: SparseMatrix,
    private readonly p: number,
    private readonly options: Settings,
    private readonly budget: Budget,
  ) {
    const { rows, columns, values } = observed;
    this.unit = norm(values) / Math.sqrt(values.length) || 1;
    this.isSmall = rows * columns * Math.min(rows, columns) <= DENSE_WORK;
    this.ownBudget = options.method === "admm" ? finishingBudget(options) : budget;
    this.fit = new FactoredFit(
      withValues(
        observed,
        values.map((value) => value / this.unit),
      ),
      p,
      options.seed,
    );
    this.search = new LowestRankFit(this.fit, this.ownBudget, options.rank);
  }

  private get model(): Svd {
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
    const { model, lambda } = bestOnHeldOut(fit.observed, this.p, options.seed ?? 0, this.ownBudget);
    Object.assign(fit, { model, lambda });
    fit.sweep();
    this.search.settle(1e-3, 20);
    return fit.residual <= 10 * EXACT_SLACK * norm(fit.observed.values)
      ? 0
      : fit.residual * this.unit * (1 + 1e-12);
  }

  private get current(): CertifiedMatrixFit {
    return { model: this.model, finished: this.ownBudget.remains(), certificate: UNPROVED };
  }

  private bySplitting(epsilon: number, incumbent?: Svd, tolerance?: number): CertifiedMatrixFit {
    return reweightedNuclearNorm(
      observedEntries(this.observed, epsilon),
      { p: this.p, tolerance, incumbent, skipsReweighting: this.options.method !== "admm" },
      this.ownBudget,
    );
  }

  /** The last step of every method: the certificate, and a descent if the point does not earn it. */
  private settled(found: CertifiedMatrixFit, epsilon: number, p = this.p): CertifiedMatrixFit {
    const { unit, ownBudget, fit, options } = this;
    if (passes(found.certificate, options.tolerance)) return found;
    const [model, bound] = [scaled(found.model, 1 / unit), epsilon / unit];
    const own = certifyCompletion(model, fit.observed, { p, epsilon: bound, tolerance: options.tolerance });
    const certificate = own.optimality < found.certificate.optimality ? own : found.certificate;
    if (!found.finished || passes(certificate, options.tolerance)) return { ...found, certificate };
    const constraint = observedConstraint(fit.observed, p, bound, ownBudget);
    const settled = settleByMultipliers(constraint, p, { model, finished: true, certificate }, ownBudget);
    return { ...settled, model: scaled(settled.model, unit) };
  }

  /** The published iteration, then the finishing step. */
  private byAdmm(epsilon: number): CertifiedMatrixFit {
    const { p, options, search } = this;
    const { model, status } = runSchattenAdmm(
      observedEntries(this.observed, epsilon),
      p,
      options,
      this.budget,
    );
    this.adopt(model, epsilon);
    if (!search.reach(epsilon / this.unit) || status === "time-limit")
      return { ...this.current, finished: false };
    if (this.fit.rank > model.values.length) search.polish(epsilon / this.unit);
    const found = this.settled(this.bySplitting(epsilon, this.model), epsilon);
    return { ...found, finished: found.finished && status === "converged" };
  }

  /** The nuclear norm's solution, if it is feasible and has a lower Σσᵖ than the current model. */
  private lowerByNuclearNorm(epsilon: number): Svd | undefined {
    const { fit, p, budget, unit } = this;
    const rival = new LowestRankFit(new FactoredFit(fit.observed, 1, this.options.seed), budget);
    if (!rival.reach(epsilon / unit)) return undefined;
    rival.polish(epsilon / unit);
    const { model } = this.settled({ ...this.current, model: scaled(rival.fit.model, unit) }, epsilon, 1);
    return lpSum(model.values, p) < lpSum(this.model.values, p) ? model : undefined;
  }

  /** Leaves the model that predicts best, fitted to all the entries, in place of one that meets the bound. */
  private abandon(best: { model: Svd; lambda: number }, epsilon: number): CertifiedMatrixFit {
    const { fit } = this;
    const whole = Object.assign(new FactoredFit(fit.observed, TRIAL_EXPONENT), best);
    new LowestRankFit(whole, this.budget).settle(1e-3, 20);
    fit.model = whole.model;
    this.abandoned =
      `${epsilon > 0 ? "this bound" : "an exact fit"} needs a rank that the entries cannot determine: ` +
      `ranks above ${fit.rank} predict held-out entries no better. For measured data use impute, or set the option epsilon to "auto". ` +
      "To go on all the same, set the option maxIterations";
    return this.current;
  }

  private byFactors(epsilon: number): CertifiedMatrixFit {
    const { fit, search, p, budget, options } = this;
    const bound = epsilon / this.unit;
    // The splitting has a feasible point sooner.
    const isHopeless = (): boolean =>
      search.work > budget.workLeft / 3 && fit.unknowns.perEntry(fit.rank) > UNDETERMINED;
    const watch = new NoiseWatch(fit, bound, options.seed ?? 0, budget);
    const mayAbandon = options.epsilon !== "auto" && options.maxIterations === undefined;
    if (!search.reach(bound, () => isHopeless() || (mayAbandon && watch.isOutOfReach()))) {
      if (watch.verdict) return this.abandon(watch.verdict, epsilon);
      return budget.remains() ? this.bySplitting(epsilon) : this.current;
    }
    search.polish(bound, options.tolerance);
    if (
      p === 1 ||
      !budget.remains() ||
      fit.unknowns.areWellDetermined(fit.rank) ||
      !mayLoseToNuclearNorm(fit, bound, budget)
    )
      return this.current;
    if (this.isSmall) return this.bySplitting(epsilon, this.model);
    const lower = this.lowerByNuclearNorm(epsilon);
    return { ...this.current, model: lower ?? this.model };
  }

  private withinBound(epsilon: number): CertifiedMatrixFit {
    const { observed, p, options, isSmall } = this;
    if (epsilon >= norm(observed.values))
      return { model: zeroSvd(observed.rows, observed.columns), finished: true, certificate: EXACT };
    if (options.method === "admm") return this.byAdmm(epsilon);
    if (p === 1 && isSmall)
      return this.settled(this.bySplitting(epsilon, undefined, options.tolerance), epsilon);
    if (options.x0) this.adopt(svdAtRank(options.x0), epsilon);
    const found = this.byFactors(epsilon);
    // Least squares follows, and has a certificate of its own.
    return options.refit || this.abandoned ? found : this.settled(found, epsilon);
  }

  /** The variance of the noise that the ridge stands for. */
  get ridge(): number {
    return this.fit.variance * this.unit * this.unit;
  }

  solve(epsilon: number): CertifiedMatrixFit {
    const { fit, search, budget, ownBudget, options, unit } = this;
    const { method, tolerance, refit, rank, ridge = "auto" } = options;
    let [finished, bound] = [true, Infinity];
    if (rank === undefined) {
      const found = this.withinBound(epsilon);
      if (!refit) return found;
      [fit.model, finished] = [scaled(found.model, 1 / unit), found.finished];
      fit.residual = errorOnEntries(fit.model, fit.observed);
      if (!this.abandoned) bound = epsilon / unit;
    } else reachRank(search, ridge !== 0, tolerance);
    const settings = {
      ridge: ridge === "auto" ? ridge : ridge / unit / unit,
      tolerance: method === "admm" ? undefined : tolerance,
    };
    fitAtRank(search, { ...settings, bound, seed: options.seed }, ownBudget);
    finished &&= method === "admm" || budget.interruption === undefined;
    const certificate = certifyRefit(fit.model, fit.observed, fit.variance);
    const fault = passes(certificate, tolerance)
      ? undefined
      : `least squares at rank ${fit.rank} has slowed to a crawl`;
    return { model: this.model, finished, certificate: { ...certificate, fault } };
  }
}
