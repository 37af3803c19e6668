import type { Vector } from "../../linalg/vector.js";
import { pooledIndices, pooledZeros } from "../../numeric/pooled.js";
import type { GroupProblem } from "./problem.js";

/** Past this many unknowns (32 MiB), those that are no longer asked for are forgotten. */
const MOST_KEPT = 2048;

/** The loss's Hessian at one point, on the columns that have been asked for since. It is the Gram matrix of weighted least squares. */
export class Hessian {
  /** The columns that it has, and for each of the problem's, one more than its place among them. */
  private readonly members: number[] = [];
  private readonly places: Int32Array;
  private known: Vector = pooledZeros(0);
  private stride = 0;

  /** @param means The loss's, at that point. */
  constructor(
    private readonly problem: GroupProblem,
    private readonly means: Vector,
  ) {
    this.places = pooledIndices(problem.X.columns);
  }

  /** The multiply-adds of forming it for these columns, at the speed of a product with a vector. */
  static work({ X, loss: { outputs } }: GroupProblem, list: Int32Array): number {
    return (X.workOn(list) * (list.length / 4 + 6) * outputs * (outputs + 1)) / 2;
  }

  private cover(list: Int32Array): void {
    const { members, places, means } = this;
    const { X, loss, ridge } = this.problem;
    const { outputs } = loss;
    if (members.length * outputs > MOST_KEPT) for (const j of members.splice(0)) places[j] = 0;
    const from = members.length;
    for (const j of list) places[j] ||= members.push(j);
    const count = members.length;
    if (count * outputs > this.stride) {
      const size = Math.ceil(Math.min(from > 0 ? 1.5 * count : count, X.columns)) * outputs;
      const larger = pooledZeros(size * size);
      for (let i = 0; i < from * outputs; i++)
        for (let j = 0; j < from * outputs; j++) larger[i * size + j] = this.known[i * this.stride + j];
      [this.known, this.stride] = [larger, size];
    }
    const { known, stride } = this;
    const columns = pooledIndices(count);
    columns.set(members);
    for (let a = 0; a < outputs; a++)
      for (let b = 0; b <= a; b++) {
        const products = X.gram(columns, from, loss.curvature(means, a, b));
        for (let c = from; c < count; c++)
          for (let d = 0; d <= c; d++) {
            const product =
              products[(c - from) * count + d] + (c === d && a === b && columns[c] > 0 ? ridge : 0);
            known[(c * outputs + a) * stride + d * outputs + b] = product;
            known[(d * outputs + b) * stride + c * outputs + a] = product;
            if (a === b) continue;
            known[(c * outputs + b) * stride + d * outputs + a] = product;
            known[(d * outputs + a) * stride + c * outputs + b] = product;
          }
      }
  }

  /** Forms what it lacks of these columns, and says where their unknowns are kept. */
  slotsOf(list: Int32Array): Int32Array {
    const { places } = this;
    const { outputs } = this.problem.loss;
    for (let c = 0; c < list.length; c++) if (places[list[c]] === 0) this.cover(list);
    const slots = pooledIndices(list.length * outputs);
    for (let c = 0, at = 0; c < list.length; c++)
      for (let k = 0; k < outputs; k++) slots[at++] = (places[list[c]] - 1) * outputs + k;
    return slots;
  }

  /** Writes the matrix on those unknowns, with the ridge, row by row. */
  write(slots: Int32Array, out: Vector): Vector {
    const { known, stride } = this;
    const size = slots.length;
    for (let i = 0, at = 0; i < size; i++) {
      const row = slots[i] * stride;
      let j = 0;
      // Four entries a step, since V8 checks each array anew in every pass of a loop.
      for (; j + 3 < size; j += 4, at += 4) {
        out[at] = known[row + slots[j]];
        out[at + 1] = known[row + slots[j + 1]];
        out[at + 2] = known[row + slots[j + 2]];
        out[at + 3] = known[row + slots[j + 3]];
      }
      for (; j < size; j++) out[at++] = known[row + slots[j]];
    }
    return out;
  }
}
