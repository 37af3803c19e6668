import { checkLength } from "../../core/validate.js";
import { Block, fetch, heap, open, reserve, stage } from "../kernels/heap.js";
import { spreadByGroupKernel, sumByGroupKernel } from "../kernels/partitions.js";
import type { LinearOperator } from "../operator.js";
import type { Vector } from "../vector.js";

/** A division of a vector's entries into `size` groups, some of which may be empty. */
export interface Partition {
  readonly groups: Int32Array;
  readonly size: number;
}

/** The sums over every group of several partitions, one partition after another. */
export class Partitions implements LinearOperator {
  readonly rows: number;
  readonly columns: number;
  private readonly block: Block;

  constructor(readonly parts: readonly Partition[]) {
    this.columns = parts[0].groups.length;
    this.rows = parts.reduce((total, part) => total + part.size, 0);
    const load = (memory: Float64Array, address: number): void => {
      const labels = new Int32Array(memory.buffer, 8 * address);
      let [at, first] = [0, 0];
      for (const { groups, size } of parts) {
        for (let i = 0; i < groups.length; i++) labels[at++] = first + groups[i];
        first += size;
      }
    };
    this.block = new Block(Math.ceil((parts.length * this.columns) / 2), load, true);
  }

  private run(product: typeof sumByGroupKernel, input: Vector, out: Vector): void {
    open(this.block);
    const [from, to] = [stage(input), reserve(out.length)];
    heap().fill(0, to, to + out.length);
    product(this.parts.length, this.columns, this.block.address, from, to);
    fetch(to, out);
  }

  apply(x: Vector, out: Vector): void {
    checkLength("x", x.length, this.columns, `the operator has ${this.columns} columns`);
    checkLength("out", out.length, this.rows, `the operator has ${this.rows} rows`);
    this.run(sumByGroupKernel, x, out);
  }

  applyTransposed(y: Vector, out: Vector): void {
    checkLength("y", y.length, this.rows, `the operator has ${this.rows} rows`);
    checkLength("out", out.length, this.columns, `the operator has ${this.columns} columns`);
    this.run(spreadByGroupKernel, y, out);
  }
}
