import type { Vector } from "../../linalg/vector.js";
import { blockGain, DEPENDENT } from "./quadratic.js";
import type { Tableau } from "./tableau.js";

const rowAt = (i: number): number => (i * (i + 1)) >> 1;

/** What is left of a quadratic, on the groups that may still be chosen. A leading part of it is a node on the leading groups. */
export class Node {
  value = 0;
  count = 0;
  /** The quadratic's own numbers for the groups. */
  readonly groups: Int32Array;
  readonly starts: Int32Array;
  readonly pulls: Vector;
  /** The lower triangle of H, row by row. */
  readonly lower: Vector;
  /** After `sort`, the value with every group up to each one. */
  readonly bounds: Vector;
  private readonly scratch: Vector;

  constructor(size: number) {
    this.groups = new Int32Array(size);
    this.starts = new Int32Array(size + 1);
    this.pulls = new Float64Array(size);
    this.bounds = new Float64Array(size);
    this.scratch = new Float64Array(size);
    this.lower = new Float64Array(rowAt(size));
  }

  /** The groups that are not in the tableau. */
  static beside(tableau: Tableau): Node {
    const { quadratic, chosen } = tableau;
    const node = new Node(quadratic.size);
    const unknowns: number[] = [];
    for (let g = 0; g < quadratic.groups; g++) {
      if (chosen.includes(g) || quadratic.widthOf(g) === 0) continue;
      for (let j = quadratic.starts[g]; j < quadratic.starts[g + 1]; j++) unknowns.push(j);
      node.groups[node.count] = g;
      node.starts[++node.count] = unknowns.length;
    }
    for (const [a, j] of unknowns.entries()) {
      const column = tableau.residualColumn(j);
      node.pulls[a] = tableau.pull(j);
      for (let b = 0; b <= a; b++) node.lower[rowAt(a) + b] = column[unknowns[b]];
    }
    node.value = tableau.value;
    return node;
  }

  get size(): number {
    return this.starts[this.count];
  }

  /** Fits unknown `i` of `from`, and keeps those before it. */
  private eliminate(from: Node, i: number): void {
    const { lower, pulls } = this;
    const source = from.lower;
    const row = rowAt(i);
    const inverse = source[row + i] > DEPENDENT ? 1 / source[row + i] : 0;
    const pull = from.pulls[i];
    this.value = from.value - pull * pull * inverse;
    for (let a = 0, at = 0; a < i; a++) {
      const factor = source[row + a] * inverse;
      pulls[a] = from.pulls[a] - factor * pull;
      for (let b = 0; b <= a; b++, at++) lower[at] = source[at] - factor * source[row + b];
    }
  }

  /** Becomes `from` with its group at `place` chosen, and those after it ruled out. */
  choose(from: Node, place: number): void {
    for (let c = 0; c < place; c++) {
      this.groups[c] = from.groups[c];
      this.starts[c + 1] = from.starts[c + 1];
    }
    this.count = place;
    for (let last = from.starts[place + 1] - 1, i = last; i >= from.starts[place]; i--)
      this.eliminate(i === last ? from : this, i);
  }

  gain(place: number): number {
    const first = this.starts[place];
    const width = this.starts[place + 1] - first;
    if (width === 1) {
      const pivot = this.lower[rowAt(first) + first];
      return pivot > DEPENDENT ? this.pulls[first] ** 2 / pivot : 0;
    }
    const block = new Float64Array(width * width);
    for (let a = 0; a < width; a++)
      for (let b = 0; b <= a; b++) block[a * width + b] = this.lower[rowAt(first + a) + first + b];
    return blockGain(block, this.pulls.slice(first, first + width));
  }

  /** For groups of one, the places of the pair with the lowest value, if that is below `limit`. Nearly all of a proof's time is here. */
  bestPair(limit: number): [first: number, second: number] | undefined {
    const { lower, pulls, count, value, scratch: diagonal } = this;
    let best: [number, number] | undefined;
    let needed = value - limit;
    for (let i = 0, row = 0; i < count; row += ++i) {
      const pivot = lower[row + i];
      diagonal[i] = pivot;
      const inverse = pivot > DEPENDENT ? 1 / pivot : 0;
      const move = pulls[i] * inverse;
      let rest = needed - move * pulls[i];
      for (let j = 0; j < i; j++) {
        const product = lower[row + j];
        const pull = pulls[j] - move * product;
        const left = diagonal[j] - product * product * inverse;
        if (pull * pull <= rest * left) continue;
        const gain = left > DEPENDENT ? (pull * pull) / left : 0;
        if (gain <= rest) continue;
        rest = gain;
        needed = gain + move * pulls[i];
        best = [i, j];
      }
    }
    return best;
  }

  /**
   * For groups of one, the most that `wanted` of them can gain, by Gershgorin's discs; infinite unless the columns are nearly
   * orthogonal. That is where the bounds of `sort` are weakest, if all matter alike.
   */
  mostGain(wanted: number): number {
    const { lower, pulls, count, bounds: overlaps, scratch: inverses } = this;
    const most = 1 / (wanted - 1);
    for (let i = 0, row = 0; i < count; row += ++i) {
      if (!(lower[row + i] > DEPENDENT)) return Infinity;
      inverses[i] = 1 / lower[row + i];
      let overlap = 0;
      for (let j = 0; j < i; j++) {
        const square = lower[row + j] * lower[row + j] * inverses[i] * inverses[j];
        overlap += square;
        overlaps[j] += square;
      }
      if (overlap >= most) return Infinity;
      overlaps[i] = overlap;
    }
    for (let i = 0; i < count; i++) {
      if (overlaps[i] >= most) return Infinity;
      const gain = (pulls[i] * pulls[i] * inverses[i]) / (1 - Math.sqrt(overlaps[i] / most));
      let at = i;
      for (; at > 0 && overlaps[at - 1] < gain; at--) overlaps[at] = overlaps[at - 1];
      overlaps[at] = gain;
    }
    let total = 0;
    for (let i = 0; i < wanted; i++) total += overlaps[i];
    return total;
  }

  /** Becomes `from` with its groups in the order of `places`. */
  arrange(from: Node, places: readonly number[]): void {
    const unknowns: number[] = [];
    for (let c = 0; c < places.length; c++) {
      for (let j = from.starts[places[c]]; j < from.starts[places[c] + 1]; j++) unknowns.push(j);
      this.groups[c] = from.groups[places[c]];
      this.starts[c + 1] = unknowns.length;
    }
    for (let a = 0, at = 0; a < unknowns.length; a++) {
      const i = unknowns[a];
      this.pulls[a] = from.pulls[i];
      for (let b = 0; b <= a; b++) {
        const j = unknowns[b];
        this.lower[at++] = from.lower[i > j ? rowAt(i) + j : rowAt(j) + i];
      }
    }
    this.count = places.length;
    this.value = from.value;
  }
}
