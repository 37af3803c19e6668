import type { Vector } from "../../linalg/vector.js";
import { blockGain, DEPENDENT, type Quadratic } from "./quadratic.js";

/** What is left of a quadratic once a subset is fitted: enough to tell what each other group would gain. */
export class Remainder {
  value: number;
  readonly pulls: Vector;
  readonly blocks: Vector;

  constructor(
    private readonly quadratic: Quadratic,
    from?: Remainder,
  ) {
    this.value = from?.value ?? quadratic.base;
    this.pulls = (from ?? quadratic).pulls.slice();
    this.blocks = (from ?? quadratic).blocks.slice();
  }

  copyFrom({ value, pulls, blocks }: Remainder): void {
    this.value = value;
    this.pulls.set(pulls);
    this.blocks.set(blocks);
  }

  /** An unknown enters or leaves: H gains `weight`·vvᵀ, and the rest follows from that unknown's `pull`. */
  update(v: Vector, weight: number, pull: number): void {
    const { pulls, blocks } = this;
    const { starts, groups, size } = this.quadratic;
    const move = weight * pull;
    this.value += move * pull;
    for (let g = 0, at = 0; g < groups; g++) {
      const first = starts[g];
      const end = starts[g + 1];
      for (let a = first; a < end; a++) {
        pulls[a] += move * v[a];
        for (let b = first; b < end; b++) blocks[at++] += weight * v[a] * v[b];
      }
    }
    this.quadratic.work += 2 * (size + blocks.length);
  }

  /** The square of an unknown's column outside the subset's span. */
  pivot(group: number, j: number): number {
    const { starts, blockStarts } = this.quadratic;
    return this.blocks[blockStarts[group] + (j - starts[group]) * (this.quadratic.widthOf(group) + 1)];
  }

  /** What each group would take off the value. With `positive`, a group of one gains nothing by a negative entry. */
  gains(positive: boolean, out: Vector = new Float64Array(this.quadratic.groups)): Vector {
    const { pulls, blocks, quadratic } = this;
    const { starts, blockStarts, groups } = quadratic;
    for (let g = 0; g < groups; g++) {
      const first = starts[g];
      const width = starts[g + 1] - first;
      const at = blockStarts[g];
      if (width === 1) {
        const pull = positive && pulls[first] < 0 ? 0 : pulls[first];
        out[g] = blocks[at] > DEPENDENT ? (pull * pull) / blocks[at] : 0;
      } else {
        out[g] = blockGain(blocks.slice(at, at + width * width), pulls.slice(first, first + width));
        quadratic.work += 100 + width ** 3 / 6;
      }
    }
    quadratic.work += 3 * groups;
    return out;
  }
}
