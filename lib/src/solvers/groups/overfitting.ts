/** What the training rows alone can say of when a path should end. */
import { lengthOf } from "./model.js";
import type { GroupNewton } from "./newton.js";
import { type GroupProblem, offsetsOf } from "./problem.js";

/** A path ends this far above its best criterion, plus the second for each degree of freedom there. Less risks a dip further on. */
const [MARGIN, MARGIN_EACH] = [6, 0.2];
/** It also ends with this share of the first loss left, or of the rows spent. */
const [EXACT, SATURATED] = [1e-9, 0.85];

/** Half of Akaike's criterion. For least squares it is that of generalised cross-validation, which holds up as the rows run out. */
export function criterion({ loss, rows }: GroupProblem, value: number, freedom: number): number {
  if (!loss.isQuadratic) return value + freedom;
  return freedom >= rows ? Infinity : (rows / 2) * Math.log(value / (1 - freedom / rows) ** 2);
}

export function freedomOf({ freedoms }: GroupProblem, groups: readonly number[]): number {
  return groups.reduce((total, g) => total + freedoms[g], 0);
}

/** After Yuan and Lin (2006): a group that is shrunk to a share of its length spends that share of its further degrees of freedom. */
export function shrunkFreedom({ problem, point }: GroupNewton, relaxed: GroupNewton): number {
  const { groups, values } = point;
  if (values.length === groups.length) return groups.length;
  const [offsets, loose] = [offsetsOf(problem, groups), relaxed.valuesOn(groups)];
  let total = 0;
  for (let k = 0; k < groups.length; k++) {
    const length = lengthOf(values, offsets[k], offsets[k + 1]);
    const full = lengthOf(loose, offsets[k], offsets[k + 1]);
    total += 1 + (problem.freedoms[groups[k]] - 1) * (length < full ? length / full : 1);
  }
  return total;
}

export class Overfitting {
  private best = { score: Infinity, freedom: 0 };
  private readonly problem: GroupProblem;
  private readonly first: number;

  /** @param engine At the start of the path. */
  constructor(engine: GroupNewton) {
    [this.problem, this.first] = [engine.problem, engine.value];
  }

  /** Takes in the next model's loss and degrees of freedom, and says whether it is well past the best. */
  isPast(value: number, freedom: number): boolean {
    const { problem, best } = this;
    const score = criterion(problem, value, freedom);
    if (score < best.score) this.best = { score, freedom };
    const isSpent = value < EXACT * this.first || freedom > SATURATED * problem.rows * problem.loss.outputs;
    return isSpent || score > best.score + MARGIN + MARGIN_EACH * best.freedom;
  }
}
