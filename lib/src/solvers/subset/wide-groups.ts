import type { Vector } from "../../linalg/vector.js";
import { pooledCopy, pooledZeros } from "../../numeric/pooled.js";
import { blockGain, type Quadratic } from "./quadratic.js";

/** For the groups of several unknowns, their blocks of H less the part in a subset's span. Only the lower triangles are kept up. */
export class WideGroups {
  readonly blocks: Vector;
  private readonly square: Vector;
  private readonly pulls: Vector;

  constructor(private readonly quadratic: Quadratic) {
    const widest = quadratic.wide.reduce((most, g) => Math.max(most, quadratic.widthOf(g)), 0);
    this.blocks = pooledCopy(quadratic.blocks);
    this.square = pooledZeros(widest * widest);
    this.pulls = pooledZeros(widest);
  }

  /** H gains `weight`·vvᵀ, where v begins at `from` in `rows`. */
  update(rows: Vector, from: number, weight: number): void {
    const { blocks } = this;
    const { starts, wide, blockStarts } = this.quadratic;
    for (let k = 0; k < wide.length; k++) {
      const first = from + starts[wide[k]];
      const width = starts[wide[k] + 1] - starts[wide[k]];
      for (let a = 0, at = blockStarts[k]; a < width; a++, at += width) {
        const share = weight * rows[first + a];
        if (share !== 0) for (let b = 0; b <= a; b++) blocks[at + b] += share * rows[first + b];
      }
    }
  }

  /** What the k-th of these groups would take off the value, with the pulls that begin at `from` in `rows`. */
  gain(k: number, rows: Vector, from: number): number {
    const { blocks, square, pulls } = this;
    const { starts, wide, blockStarts } = this.quadratic;
    const first = from + starts[wide[k]];
    const width = starts[wide[k] + 1] - starts[wide[k]];
    for (let a = 0, at = 0, source = blockStarts[k]; a < width; a++, at += width) {
      pulls[a] = rows[first + a];
      for (let b = 0; b <= a; b++) square[at + b] = blocks[source + at + b];
    }
    return blockGain(square, pulls, width);
  }
}
