/** Tells early that a bound lies far below the noise, where following the path to its end would take minutes. */
import type { Budget } from "../../core/driver.js";
import { Random } from "../../core/random.js";
import type { Svd } from "../../linalg/factor/svd.js";
import { holdOut } from "../../linalg/hold-out.js";
import { errorsOnEntries } from "../../linalg/low-rank.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import { norm } from "../../linalg/vector.js";
import { SECOND_OF_WORK } from "../shared/effort.js";
import { FactoredFit } from "./alternating-ridge.js";
import { LowestRankFit } from "./auto-completion.js";

/** A fit of noise that costs less than this is left to finish. */
const DEAR_FIT = 25 * SECOND_OF_WORK;
/** About the sweeps that it takes: more, the fewer of the entries are observed. */
const sweepsToFitNoise = (density: number): number => Math.min(6000, 300 / density);
/** Few, so that entries that barely determine a matrix still do. */
const HELD_OUT = 0.03;
/** The share of their errors that counts. */
const JUDGED = 0.8;
/** The path fits noise once this many stages in a row have raised the rank and predicted worse than the best, by this factor. */
const WORSE = { stages: 2, factor: 1.02 };
/** A bound is out of reach if the unknowns that meet it would use up more than this share of the entries. */
const UNDETERMINED = 0.85;
/** Whatever the caller's p, as the nuclear norm can fail on entries that do determine a matrix. */
export const TRIAL_EXPONENT = 0.5;

/** The same path without a few entries, which judge it. */
class Trial {
  readonly fit: FactoredFit;
  best: { model: Svd; lambda: number; error: number };
  misses = 0;
  private readonly test: SparseMatrix;
  private readonly stages: Generator<void>;

  constructor(observed: SparseMatrix, seed: number, budget: Budget) {
    const [training, test] = holdOut(observed, HELD_OUT, new Random(seed));
    this.fit = new FactoredFit(training, TRIAL_EXPONENT, seed);
    this.test = test;
    this.stages = new LowestRankFit(this.fit, budget).path(0);
    this.best = { model: this.fit.model, lambda: 0, error: Infinity };
  }

  /** Without the largest errors, which come from thinly observed rows even where the data are exact. */
  private heldOutError(): number {
    const sizes = errorsOnEntries(this.fit.model, this.test).map(Math.abs).sort();
    return norm(sizes.subarray(0, Math.ceil(JUDGED * sizes.length)));
  }

  followTo(residual: number): void {
    const { fit } = this;
    for (let { rank } = fit; fit.residual > residual && !this.stages.next().done; rank = fit.rank) {
      const error = this.heldOutError();
      const margin = fit.rank > this.best.model.values.length ? WORSE.factor : 1;
      if (margin * error < this.best.error) this.best = { model: fit.model, lambda: fit.lambda, error };
      if (!(error > WORSE.factor * this.best.error)) this.misses = 0;
      else if (fit.rank > rank) this.misses++;
    }
  }
}

/** Looks at a fit after each stage of its path. */
export class NoiseWatch {
  /** Once the bound is found to be out of reach: the model that predicts best, and its λ at `TRIAL_EXPONENT`. */
  verdict: { model: Svd; lambda: number } | undefined;
  private readonly isLarge: boolean;
  private trial: Trial | undefined;
  private leastForecast: number;
  private rank = 0;

  constructor(
    private readonly fit: FactoredFit,
    private readonly bound: number,
    private readonly seed: number,
    private readonly budget: Budget,
  ) {
    const work = fit.sweepWork(fit.unknowns.interpolatingRank) * sweepsToFitNoise(fit.density);
    this.isLarge = fit.density < 1 && work > DEAR_FIT;
    this.leastForecast = norm(fit.observed.values);
  }

  isOutOfReach(): boolean {
    const { fit, bound } = this;
    if (!this.isLarge || fit.residual <= bound) return false;
    const spare = Math.max(0, 1 - fit.unknowns.usedShare(fit.rank));
    // Generalised cross-validation costs nothing, so entries are held out only once it sees no gain in a higher rank.
    const forecast = fit.residual / spare;
    const isSuspect = fit.rank > this.rank && forecast >= this.leastForecast;
    [this.rank, this.leastForecast] = [fit.rank, Math.min(forecast, this.leastForecast)];
    // On noise, the squared error falls in step with the entries to spare.
    if (!isSuspect || spare * (bound / fit.residual) ** 2 > 1 - UNDETERMINED) return false;
    this.trial ??= new Trial(fit.observed, this.seed, this.budget);
    this.trial.followTo(fit.residual);
    const { model, lambda } = this.trial.best;
    if (this.trial.misses >= WORSE.stages) this.verdict = { model, lambda };
    return this.verdict !== undefined;
  }
}
