import { FactorModel } from "./factors.js";
import { isSurelyLower } from "./judge.js";
import type { Scales } from "./scaling.js";
import { type Candidate, EXACT, GAIN, type Trial } from "./trial.js";

const OFFSET_STEPS = 6;
const FIRST_RANK = 4;
/** A factor is dropped once it adds less than this share of the noise's variance. */
const WEAKEST = 1e-4;
/** A smaller model may raise the held-out error by this share. */
const HARMLESS = 3e-4;
/** A later choice of scales has more to estimate, so it must win by this many standard errors. */
const CLEARLY = 2;

type Factored = Candidate<FactorModel>;

/** Finds the settings of the factor model. Each change is repeated for as long as it predicts better. */
export class FactorSearch {
  /** @param mostWork The rank stops rising where a step would take more multiply-adds than this. */
  constructor(
    private readonly trial: Trial,
    private readonly mostWork: number,
    private readonly seed: number,
  ) {}

  private stage(models: FactorModel[], scales: Scales): Factored {
    this.trial.runStage(models);
    for (const model of models) model.prune((strengths) => strengths.filter((each) => each > WEAKEST).length);
    return this.trial.scored(models, scales);
  }

  private grown(models: FactorModel[], scales: Scales): Factored {
    const { rows, columns } = this.trial.folds[0].training;
    for (const model of models) {
      const { rank } = model;
      let wanted = Math.min(rank + Math.max(FIRST_RANK, rank >> 1), rows - 1, columns - 1);
      while (wanted > FIRST_RANK && model.stepWorkAt(wanted) > this.mostWork) wanted--;
      if (wanted > rank) model.grow(wanted - rank);
    }
    return this.stage(models, scales);
  }

  /** Offsets first, then a few factors. */
  private start(scales: Scales): Factored {
    const models = this.trial.folds.map((fold) => new FactorModel(fold.scaled(scales), scales, this.seed));
    this.trial.runStage(models, OFFSET_STEPS);
    return this.grown(models, scales);
  }

  private follow(start: Factored, change: (models: FactorModel[]) => Factored): Factored {
    let best = start;
    while (best.error > EXACT && this.trial.budget.remains()) {
      const next = change(this.trial.resumed(best));
      const pays = next.error < best.error * (1 - GAIN);
      if (pays || (next.error < best.error && next.shrinkage === best.shrinkage)) best = next;
      if (!pays) break;
    }
    return best;
  }

  /** Without the weakest factors, as far as the held-out cells hardly miss them. */
  private trimmed(start: Factored): Factored {
    const models = this.trial.resumed(start);
    let best = start;
    while (best.rank > 0 && this.trial.budget.remains()) {
      for (const model of models) model.prune(() => best.rank - 1);
      const next = this.trial.scored(models, start.scales);
      if (next.error > Math.max(EXACT, start.error * (1 + HARMLESS))) break;
      best = next;
    }
    return best;
  }

  /** Chooses the scales, then raises the rank, then moves the shrinkage. */
  best(choices: readonly Scales[]): Factored {
    let best = choices
      .map((scales) => this.start(scales))
      .reduce((a, b) => (isSurelyLower(b.errors, a.errors, CLEARLY) ? b : a));
    const { scales } = best;
    best = this.follow(best, (models) => this.grown(models, scales));
    for (const factor of [0.5, 2]) {
      if (best.shrinkage !== 1) break;
      best = this.follow(best, (models) => {
        for (const model of models) model.shrinkage *= factor;
        // With a noise for each column, weak factors die out early, and less shrinkage has room for them.
        return factor < 1 && scales === "own" ? this.grown(models, scales) : this.stage(models, scales);
      });
    }
    return this.trimmed(best);
  }
}
