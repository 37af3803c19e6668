import { DenseMatrix } from "../../linalg/dense.js";
import type { Vector } from "../../linalg/vector.js";
import type { GroupProblem } from "./problem.js";

/** Past this many unknowns (32 MiB), those that are no longer asked for are forgotten. */
const MOST_KEPT = 2048;

/** The loss's Hessian at one point, on the columns that have been asked for since. It is the Gram matrix of weighted least squares. */
export class Hessian {
  private readonly places = new Map<number, number>();
  private known = new DenseMatrix(0, 0);
  private last: { list: Int32Array; H: DenseMatrix } | undefined;

  /** @param means The loss's, at that point. */
  constructor(
    private readonly problem: GroupProblem,
    private readonly means: Vector,
  ) {}

  /** The multiply-adds of forming it for these columns, at the speed of a product with a vector. */
  static work({ X, loss: { outputs } }: GroupProblem, list: Int32Array): number {
    return (X.workOn(list) * (list.length / 4 + 6) * outputs * (outputs + 1)) / 2;
  }

  private cover(list: Int32Array): void {
    const { places, means } = this;
    const { X, loss } = this.problem;
    const { outputs } = loss;
    if (list.every((j) => places.has(j))) return;
    if (places.size * outputs > MOST_KEPT) places.clear();
    const from = places.size;
    for (const j of list) if (!places.has(j)) places.set(j, places.size);
    if (places.size * outputs > this.known.rows) {
      const size = Math.ceil(Math.min(from > 0 ? 1.5 * places.size : places.size, X.columns)) * outputs;
      const larger = new DenseMatrix(size, size);
      for (let i = 0; i < from * outputs; i++) larger.row(i).set(this.known.row(i));
      this.known = larger;
    }
    const [{ data, columns: stride }, members] = [this.known, Int32Array.from(places.keys())];
    for (let a = 0; a < outputs; a++)
      for (let b = 0; b <= a; b++) {
        const products = X.gram(members, from, loss.curvature(means, a, b)).data;
        for (let c = from; c < members.length; c++)
          for (let d = 0; d <= c; d++) {
            const product = products[(c - from) * members.length + d];
            data[(c * outputs + a) * stride + d * outputs + b] = product;
            data[(c * outputs + b) * stride + d * outputs + a] = product;
            data[(d * outputs + a) * stride + c * outputs + b] = product;
            data[(d * outputs + b) * stride + c * outputs + a] = product;
          }
      }
  }

  /** On the unknowns of these columns, with the ridge. Do not change it. */
  on(list: Int32Array): DenseMatrix {
    const { last } = this;
    if (last?.list.length === list.length && list.every((j, c) => j === last.list[c])) return last.H;
    this.cover(list);
    const { outputs } = this.problem.loss;
    const size = list.length * outputs;
    const slots: number[] = [];
    for (const j of list)
      for (let k = 0; k < outputs; k++) slots.push((this.places.get(j) as number) * outputs + k);
    const out = new Float64Array(size * size);
    const { data, columns: stride } = this.known;
    for (let i = 0; i < size; i++) {
      for (let j = 0, row = slots[i] * stride; j < size; j++) out[i * size + j] = data[row + slots[j]];
      if (i >= outputs) out[i * size + i] += this.problem.ridge;
    }
    this.last = { list, H: new DenseMatrix(size, size, out) };
    return this.last.H;
  }
}
