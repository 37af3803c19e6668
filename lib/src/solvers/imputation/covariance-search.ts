import { CovarianceModel } from "./covariance.js";
import { isSurelyLower } from "./judge.js";
import { type Candidate, GAIN, type Trial } from "./trial.js";

/** In rows. */
const SHRINKAGE = { most: 64, least: 1e-6, fall: 4 };
/** The search ends where this many more stages like the last would still leave it behind its rival. */
const STAGES_TO_CATCH_UP = 4;

/** Lowers the shrinkage. Below one row's worth that takes clear evidence, as a small table then fits its own noise. */
export function bestCovariance(trial: Trial, rivalError: number): Candidate {
  const models = trial.folds.map((fold) => new CovarianceModel(fold.scaled("own")));
  const stage = (shrinkage: number): Candidate => {
    for (const model of models) model.shrinkage = shrinkage;
    trial.runStage(models);
    return trial.scored(models, "own");
  };
  let best = stage(SHRINKAGE.most);
  for (let last = best; last.shrinkage > SHRINKAGE.least && trial.budget.remains(); ) {
    const next = stage(last.shrinkage / SHRINKAGE.fall);
    const isSlight = next.shrinkage < 1;
    const isHopeless = next.error * (next.error / last.error) ** STAGES_TO_CATCH_UP > rivalError;
    const gain = 1 - next.error / best.error;
    if (isSurelyLower(next.errors, best.errors, Number(isSlight))) best = next;
    if (isHopeless || gain < (isSlight ? GAIN : -GAIN)) break;
    last = next;
  }
  return best;
}
