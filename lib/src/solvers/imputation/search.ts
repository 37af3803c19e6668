import type { Budget } from "../../core/driver.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { CovarianceModel, covarianceStepWork } from "./covariance.js";
import type { Estimator } from "./estimator.js";
import { FactorModel } from "./factors.js";
import type { Fold } from "./folds.js";
import { isSurelyLower, type Judge, rootMeanSquare } from "./judge.js";
import type { Scales } from "./scaling.js";

/** A stage ends when a step changes the estimate by this share of the unexplained variance. */
const SETTLED = 2e-4;
const STAGE_STEPS = { least: 6, most: 30 };
/** Between those limits, a stage gets the steps that this many multiply-adds allow. */
const STAGE_WORK = 2e8;
/** A larger model must lower the held-out error by this share. */
const GAIN = 1e-3;
/** A smaller model may raise it by this share. */
const HARMLESS = 3e-4;
const FIRST_RANK = 4;
const MOST_RANK = 100;
/** A factor is dropped once it adds less than this share of the noise's variance. */
const WEAKEST = 1e-4;
/** The covariance model is tried where a step takes at most this many multiply-adds. */
const COVARIANCE_WORK = 3e8;
/** The covariance's shrinkage, in rows. */
const SHRINKAGE = { most: 64, least: 1e-6 };
/** A held-out error of this share of the data's spread leaves nothing to gain. */
export const EXACT = 1e-7;

type Model = FactorModel | CovarianceModel;

export interface Candidate {
  readonly method: "factors" | "covariance";
  readonly scales: Scales;
  readonly rank: number;
  readonly shrinkage: number;
  /** For each fold, its held-out cells. */
  readonly predictions: Vector[];
  /** In each of those cells, and their root mean square. */
  readonly errors: Vector;
  readonly error: number;
  /** For each fold, the model as it was. */
  readonly snapshots: ((data: SparseMatrix) => Estimator)[];
}

/** Steps a model until it changes by at most `tolerance`, and returns its last change. It always takes one step. */
export function settle(model: Estimator, tolerance: number, steps: number, budget: Budget): number {
  let change = Infinity;
  for (let count = 0; count < steps && change > tolerance; count++) {
    change = model.step();
    if (!budget.remains() || !budget.spend({ x: Float64Array.of(model.rank), residual: change })) break;
  }
  return change;
}

/** Follows each family of models through all the folds at once, for as long as it predicts better. */
export class Search {
  constructor(
    private readonly folds: readonly Fold[],
    private readonly judge: Judge,
    private readonly seed: number,
    private readonly budget: Budget,
  ) {}

  private judged(models: Model[], scales: Scales): Candidate {
    const [first] = models;
    const predictions = models.map((model, f) => this.folds[f].predictions(model.estimate(), scales));
    const errors = this.judge.errors(predictions);
    return {
      method: first instanceof FactorModel ? "factors" : "covariance",
      scales,
      rank: first.rank,
      shrinkage: first.shrinkage,
      predictions,
      errors,
      error: rootMeanSquare(errors),
      snapshots: models.map((model) => model.snapshot()),
    };
  }

  private stage(models: Model[], scales: Scales): Candidate {
    const affordable = STAGE_WORK / (models[0].stepWork * models.length);
    const steps = Math.min(STAGE_STEPS.most, Math.max(STAGE_STEPS.least, affordable));
    for (const model of models) {
      settle(model, SETTLED, steps, this.budget);
      if (model instanceof FactorModel)
        model.prune((strengths) => strengths.filter((each) => each > WEAKEST).length);
    }
    return this.judged(models, scales);
  }

  private resumed({ snapshots, scales }: Candidate): FactorModel[] {
    return snapshots.map((resume, f) => resume(this.folds[f].scaled(scales)) as FactorModel);
  }

  private grown(models: FactorModel[], scales: Scales): Candidate {
    const { rows, columns } = this.folds[0].training;
    for (const model of models) {
      const room = Math.min(MOST_RANK, rows - 1, columns - 1) - model.rank;
      if (room > 0) model.grow(Math.min(room, Math.max(FIRST_RANK, model.rank >> 1)));
    }
    return this.stage(models, scales);
  }

  /** Offsets first, then a few factors. */
  private start(scales: Scales): Candidate {
    const models = this.folds.map((fold) => new FactorModel(fold.scaled(scales), scales, this.seed));
    for (const model of models) settle(model, SETTLED, STAGE_STEPS.least, this.budget);
    return this.grown(models, scales);
  }

  private goesOnFrom({ error }: Candidate): boolean {
    return error > EXACT && this.budget.remains();
  }

  /** Repeats a change for as long as it pays. */
  private follow(start: Candidate, change: (models: FactorModel[]) => Candidate): Candidate {
    let best = start;
    while (this.goesOnFrom(best)) {
      const next = change(this.resumed(best));
      const pays = next.error < best.error * (1 - GAIN);
      if (pays || (next.error < best.error && next.shrinkage === best.shrinkage)) best = next;
      if (!pays) break;
    }
    return best;
  }

  /** Without the weakest factors, as far as the held-out cells hardly miss them. */
  private trimmed(start: Candidate): Candidate {
    const models = this.resumed(start);
    let best = start;
    while (best.rank > 0 && this.budget.remains()) {
      for (const model of models) model.prune(() => best.rank - 1);
      const next = this.judged(models, start.scales);
      if (next.error > Math.max(EXACT, start.error * (1 + HARMLESS))) break;
      best = next;
    }
    return best;
  }

  /** Chooses the scales, then raises the rank, then moves the shrinkage. */
  factors(choices: readonly Scales[]): Candidate {
    let best = choices
      .map((scales) => this.start(scales))
      .reduce((a, b) => (b.error < a.error * (1 - GAIN) ? b : a));
    const { scales } = best;
    best = this.follow(best, (models) => this.grown(models, scales));
    for (const factor of [0.5, 2]) {
      if (best.shrinkage !== 1) break;
      best = this.follow(best, (models) => {
        for (const model of models) model.shrinkage *= factor;
        // Less shrinkage has room for factors that had died out.
        return factor < 1 ? this.grown(models, scales) : this.stage(models, scales);
      });
    }
    return this.trimmed(best);
  }

  /** Lowers the shrinkage. Below one row's worth it takes clear evidence, as a small table then fits its own noise. */
  covariance(): Candidate | undefined {
    if (covarianceStepWork(this.folds[0].training) > COVARIANCE_WORK) return undefined;
    const models = this.folds.map((fold) => new CovarianceModel(fold.scaled("own")));
    let best: Candidate | undefined;
    for (
      let shrinkage = SHRINKAGE.most;
      shrinkage >= SHRINKAGE.least && this.budget.remains();
      shrinkage /= 4
    ) {
      for (const model of models) model.shrinkage = shrinkage;
      const next = this.stage(models, "own");
      const gain = 1 - next.error / (best?.error ?? Infinity);
      if (!best || isSurelyLower(next.errors, best.errors, Number(shrinkage < 1))) best = next;
      if (gain < (shrinkage < 1 ? GAIN : -GAIN)) break;
    }
    return best;
  }
}
