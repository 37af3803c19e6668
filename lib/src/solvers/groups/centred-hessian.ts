import { addScaled, type Vector } from "../../linalg/vector.js";
import { type GroupProblem, pullsOn, scoresOf } from "./problem.js";

/** The Hessian through products, in unknowns that make it well conditioned: each column is centred by the rows' curvature. */
export class CentredHessian {
  /** About the curvature along each unknown; the same within a group. */
  readonly diagonal: Vector;
  private readonly centres: Vector;
  private readonly scores: Vector;

  constructor(
    private readonly problem: GroupProblem,
    private readonly list: Int32Array,
    offsets: Int32Array,
    private readonly means: Vector,
  ) {
    const { X, loss, ridge } = problem;
    const [weights, constant] = [new Float64Array(X.rows), new Float64Array(X.rows)];
    for (let k = 0; k < loss.outputs; k++) addScaled(1 / loss.outputs, loss.curvature(means, k, k), weights);
    X.combine(Int32Array.of(0), Float64Array.of(1), constant);
    const [overlaps, squares] = [
      pullsOn(
        X,
        list,
        constant.map((entry, i) => entry * weights[i]),
      ),
      X.squares(weights, list),
    ];
    this.centres = overlaps.map((overlap, c) => c && overlap / overlaps[0]);
    this.scores = new Float64Array(means.length);
    this.diagonal = new Float64Array(list.length * loss.outputs);
    for (let k = 0; k + 1 < offsets.length; k++) {
      let most = 1e-12 * squares[0];
      for (let c = offsets[k] / loss.outputs; c < offsets[k + 1] / loss.outputs; c++)
        most = Math.max(most, squares[c] - this.centres[c] * overlaps[c] + (c && ridge));
      this.diagonal.fill(most, offsets[k], offsets[k + 1]);
    }
  }

  /** Turns a move in the centred unknowns into the same in the true ones. */
  uncentre(move: Vector): Vector {
    const { centres } = this;
    const { outputs } = this.problem.loss;
    for (let k = 0; k < outputs; k++)
      for (let c = 1; c < centres.length; c++) move[k] -= centres[c] * move[c * outputs + k];
    return move;
  }

  /** The adjoint of `uncentre`. */
  centre(pulls: Vector): Vector {
    const { centres } = this;
    const { outputs } = this.problem.loss;
    for (let k = 0; k < outputs; k++)
      for (let c = 1; c < centres.length; c++) pulls[c * outputs + k] -= centres[c] * pulls[k];
    return pulls;
  }

  times(move: Vector): Vector {
    const { X, loss, ridge } = this.problem;
    loss.curve(this.means, scoresOf(X, this.list, this.uncentre(move.slice()), this.scores));
    const out = pullsOn(X, this.list, this.scores);
    for (let i = loss.outputs; i < move.length; i++) out[i] += ridge * move[i];
    return this.centre(out);
  }
}
