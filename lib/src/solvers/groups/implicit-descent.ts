import type { Budget } from "../../core/driver.js";
import { SparseColumns } from "../../linalg/pinned/listed-columns.js";
import { addScaled, type Vector } from "../../linalg/vector.js";
import { CentredHessian } from "./centred-hessian.js";
import { type Model, ROUGH, shrink } from "./model.js";
import type { GroupProblem } from "./problem.js";

/** The next Newton step carries on from an unfinished solve. */
const MOST_STEPS = 60;
/** Takes the place of `ROUGH` for sweeps, where one more Newton step costs only about one more sweep. */
const ROUGH_SWEEPS = 1e-2;

/** Whether coordinate descent can take these unknowns: those of sparse columns, each a group of its own. */
export function canSweep({ X, loss }: GroupProblem, offsets: Int32Array): boolean {
  return (
    X instanceof SparseColumns &&
    loss.outputs === 1 &&
    offsets.every((end, k) => k === 0 || end === offsets[k - 1] + 1)
  );
}

/**
 * The model's minimum where its Gram matrix is too dear to form: accelerated proximal gradient steps, with backtracking and restarts,
 * or sweeps over the columns.
 */
export class ImplicitDescent {
  /** The last bound that held on the curvature, over the diagonal. */
  private stiffness = 1;

  constructor(
    private readonly problem: GroupProblem,
    private readonly budget: Budget,
  ) {}

  /** Writes a proximal gradient step from `from` into `move`. Returns H times it, and about twice its gain. */
  private step(
    { offsets, levels }: Model,
    H: CentredHessian,
    from: Vector,
    pulls: Vector,
    move: Vector,
  ): [change: Vector, gain: number] {
    const { diagonal } = H;
    for (this.stiffness *= 0.9; ; ) {
      const { stiffness } = this;
      for (let i = 0; i < move.length; i++) move[i] = from[i] + pulls[i] / (stiffness * diagonal[i]);
      for (let k = 0; k < levels.length; k++)
        shrink(move, offsets[k], offsets[k + 1], levels[k] / (stiffness * diagonal[offsets[k]]));
      addScaled(-1, from, move);
      const change = H.times(move);

      let squares = 0;
      let bend = 0;
      for (let i = 0; i < move.length; i++) {
        squares += diagonal[i] * move[i] * move[i];
        bend += move[i] * change[i];
      }
      if (!(bend > stiffness * squares)) return [change, stiffness * squares];
      this.stiffness = Math.max(1.5 * stiffness, bend / squares);
    }
  }

  /** As `minimise`, where `canSweep` allows. */
  sweep(model: Model, list: Int32Array, means: Vector): Vector {
    const { X, loss, ridge } = this.problem;
    let [sweeps, leastGain] = [0, model.leastGain];
    return (X as SparseColumns).descend(list, loss.curvature(means, 0, 0), ridge, model, (gain) => {
      if (sweeps === 0) leastGain = Math.max(leastGain, ROUGH_SWEEPS * gain);
      return gain > leastGain && ++sweeps < MOST_STEPS;
    });
  }

  /** @param means The loss's, at the model's start. */
  minimise(model: Model, list: Int32Array, means: Vector): Vector {
    const { start } = model;
    const H = new CentredHessian(this.problem, list, model.offsets, means);
    // Pulls are affine in the point, so those of the extrapolated point need no product.
    const pulls = H.centre(model.pulls.slice());
    const [x, ahead, pullsAhead, move] = [start.slice(), start.slice(), pulls.slice(), start.slice()];
    let [momentum, leastGain] = [0, model.leastGain];
    for (let step = 0; step < MOST_STEPS && this.budget.remains(); step++) {
      const [change, gain] = this.step(model, H, ahead, pullsAhead, move);
      let onward = 0;
      for (let i = 0; i < x.length; i++) onward += H.diagonal[i] * move[i] * (ahead[i] + move[i] - x[i]);
      momentum = onward > 0 ? momentum + 1 : 1;
      const carry = (momentum - 1) / (momentum + 2);
      for (let i = 0; i < x.length; i++) {
        const next = ahead[i] + move[i];
        const pull = pullsAhead[i] - change[i];
        ahead[i] = next + carry * (next - x[i]);
        pullsAhead[i] = pull + carry * (pull - pulls[i]);
        x[i] = next;
        pulls[i] = pull;
      }
      if (step === 0) leastGain = Math.max(leastGain, ROUGH * gain);
      if (!(gain > leastGain)) break;
    }
    const whole = H.uncentre(x.map((entry, i) => entry - start[i]));
    for (let k = 0; k < this.problem.loss.outputs; k++) x[k] = start[k] + whole[k];
    return x;
  }
}
