import type { Budget } from "../../core/driver.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import type { Vector } from "../../linalg/vector.js";
import { type Estimator, settle } from "./estimator.js";
import type { Fold } from "./folds.js";
import { type Judge, rootMeanSquare } from "./judge.js";
import type { Scales } from "./scaling.js";

/** A stage ends when a step changes the estimate by this share of the unexplained variance. */
const SETTLED = 2e-4;
const STAGE_STEPS = { least: 6, most: 30 };
/** Between those limits, a stage gets the steps that this many multiply-adds allow. */
const STAGE_WORK = 2e8;
/** A further stage must lower the held-out error by this share. */
export const GAIN = 1e-3;
/** A held-out error of this share of the data's spread leaves nothing to gain. */
export const EXACT = 1e-7;

export interface Candidate<Model extends Estimator = Estimator> {
  readonly scales: Scales;
  readonly rank: number;
  readonly shrinkage: number;
  /** For each fold, its held-out cells. */
  readonly predictions: Vector[];
  /** In each of those cells, and their root mean square. */
  readonly errors: Vector;
  readonly error: number;
  /** For each fold, the model as it was. */
  readonly snapshots: ((data: SparseMatrix) => Model)[];
}

/** Tries a setting on all the folds at once, with a model for each. */
export class Trial {
  constructor(
    readonly folds: readonly Fold[],
    private readonly judge: Judge,
    readonly budget: Budget,
  ) {}

  runStage(models: readonly Estimator[], mostSteps = STAGE_STEPS.most): void {
    const affordable = STAGE_WORK / (models[0].stepWork * models.length);
    const steps = Math.min(mostSteps, Math.max(STAGE_STEPS.least, affordable));
    for (const model of models) settle(model, SETTLED, steps, this.budget);
  }

  scored<Model extends Estimator>(models: readonly Model[], scales: Scales): Candidate<Model> {
    const predictions = models.map((model, f) => this.folds[f].predictions(model.estimate(), scales));
    const errors = this.judge.errors(predictions);
    const { rank, shrinkage } = models[0];
    const snapshots = models.map((model) => model.snapshot());
    return { scales, rank, shrinkage, predictions, errors, error: rootMeanSquare(errors), snapshots };
  }

  resumed<Model extends Estimator>({ snapshots, scales }: Candidate<Model>): Model[] {
    return snapshots.map((resume, f) => resume(this.folds[f].scaled(scales)));
  }
}
