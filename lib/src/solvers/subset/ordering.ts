import type { Vector } from "../../linalg/vector.js";
import type { Node } from "./node.js";
import { blockGain, DEPENDENT } from "./quadratic.js";

/** Orders a node's groups so that each gains the least that it can after those before it. That keeps the bounds high. */
export class Ordering {
  private readonly square: Vector;
  private readonly pulls: Vector;
  private readonly left: Int32Array;

  constructor(size: number) {
    this.square = new Float64Array(size * size);
    this.pulls = new Float64Array(size);
    this.left = new Int32Array(size);
  }

  private gain(first: number, width: number, size: number): number {
    const { square, pulls } = this;
    if (width === 1) {
      const pivot = square[first * size + first];
      return pivot > DEPENDENT ? (pulls[first] * pulls[first]) / pivot : 0;
    }
    const block = new Float64Array(width * width);
    for (let a = 0; a < width; a++)
      for (let b = 0; b <= a; b++) block[a * width + b] = square[(first + a) * size + first + b];
    return blockGain(block, pulls.slice(first, first + width));
  }

  /** Fits unknown `i`, which is one of the first `count` of `left`. */
  private eliminate(i: number, count: number, size: number, column: Vector): void {
    const { square, pulls, left } = this;
    left.copyWithin(left.indexOf(i), left.indexOf(i) + 1, count);
    const pivot = square[i * size + i];
    if (!(pivot > DEPENDENT)) return;
    for (let a = 0; a < count - 1; a++) {
      const j = left[a];
      column[a] = square[j > i ? j * size + i : i * size + j];
      const factor = column[a] / pivot;
      pulls[j] -= factor * pulls[i];
      for (let b = 0, row = j * size; b <= a; b++) square[row + left[b]] -= factor * column[b];
    }
  }

  /** Writes the ordered node, with its bounds, into `out`. */
  sort(node: Node, out: Node): void {
    const { size, starts } = node;
    for (let a = 0, at = 0; a < size; a++) {
      this.pulls[a] = node.pulls[a];
      this.left[a] = a;
      for (let b = 0; b <= a; b++) this.square[a * size + b] = node.lower[at++];
    }
    const waiting = Array.from({ length: node.count }, (_, place) => place);
    const order: number[] = [];
    for (let value = node.value, count = size; waiting.length > 0; ) {
      let least = Infinity;
      let next = 0;
      for (let k = 0; k < waiting.length; k++) {
        const gain = this.gain(starts[waiting[k]], starts[waiting[k] + 1] - starts[waiting[k]], size);
        if (gain >= least) continue;
        least = gain;
        next = k;
      }
      const [place] = waiting.splice(next, 1);
      for (let i = starts[place + 1] - 1; i >= starts[place]; i--)
        this.eliminate(i, count--, size, out.pulls);
      value -= least;
      out.bounds[order.length] = value;
      order.push(place);
    }
    out.arrange(node, order);
  }
}
