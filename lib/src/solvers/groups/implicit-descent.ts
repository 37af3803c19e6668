import type { Budget } from "../../core/driver.js";
import { addScaled, type Vector } from "../../linalg/vector.js";
import { type Model, ROUGH, shrink } from "./model.js";
import { type GroupProblem, pullsOn, scoresOf } from "./problem.js";

/** The next Newton step carries on from an unfinished solve. */
const MOST_STEPS = 60;

/** The model's minimum where its Gram matrix is too large to form: accelerated proximal gradient steps, with backtracking and restarts. */
export class ImplicitDescent {
  /** The last bound on the curvature that held. */
  private curvature = 1;

  constructor(
    private readonly problem: GroupProblem,
    private readonly budget: Budget,
  ) {}

  /** @param means The loss's, at the model's start. */
  minimise(model: Model, list: Int32Array, means: Vector): Vector {
    const { X, loss, ridge } = this.problem;
    const { offsets, levels, start } = model;
    const scores = new Float64Array(means.length);
    const curved = (v: Vector): Vector => {
      loss.curve(means, scoresOf(X, list, v, scores));
      const out = pullsOn(X, list, scores);
      for (let i = loss.outputs; i < v.length; i++) out[i] += ridge * v[i];
      return out;
    };
    // Pulls are affine in the point, so those of the extrapolated point need no product.
    const [x, pulls, ahead, pullsAhead] = [
      start.slice(),
      model.pulls.slice(),
      start.slice(),
      model.pulls.slice(),
    ];
    const [next, move] = [start.slice(), start.slice()];
    let [momentum, leastGain] = [0, model.leastGain];
    for (let step = 0; step < MOST_STEPS && this.budget.remains(); step++) {
      this.curvature *= 0.9;
      let [change, squares] = [move, 0];
      for (let bend = Infinity; bend > this.curvature * squares; ) {
        if (bend < Infinity) this.curvature = Math.max(1.5 * this.curvature, bend / squares);
        next.set(ahead);
        addScaled(1 / this.curvature, pullsAhead, next);
        for (let k = 0; k < levels.length; k++)
          shrink(next, offsets[k], offsets[k + 1], levels[k] / this.curvature);
        for (let i = 0; i < x.length; i++) move[i] = next[i] - ahead[i];
        [change, squares, bend] = [curved(move), 0, 0];
        for (let i = 0; i < x.length; i++) {
          squares += move[i] * move[i];
          bend += move[i] * change[i];
        }
      }
      let onward = 0;
      for (let i = 0; i < x.length; i++) onward += move[i] * (next[i] - x[i]);
      momentum = onward > 0 ? momentum + 1 : 1;
      const carry = (momentum - 1) / (momentum + 2);
      for (let i = 0; i < x.length; i++) {
        const pull = pullsAhead[i] - change[i];
        ahead[i] = next[i] + carry * (next[i] - x[i]);
        pullsAhead[i] = pull + carry * (pull - pulls[i]);
        x[i] = next[i];
        pulls[i] = pull;
      }
      const gain = this.curvature * squares;
      if (step === 0) leastGain = Math.max(leastGain, ROUGH * gain);
      if (!(gain > leastGain)) break;
    }
    return x;
  }
}
