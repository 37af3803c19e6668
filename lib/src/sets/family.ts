/**
 * Every splitting over sets K₁ … Kₖ keeps one normal vector dᵢ for each, and needs two things: dᵢ ← (I − Pᵢ)(x + dᵢ), and Σdᵢ.
 * So sets behind one transform can keep their normals on its far side, and share a product each way.
 */
import type { Iterate } from "../core/driver.js";
import type { LinearOperator } from "../linalg/operator.js";
import { addScaled, type Vector, zerosLike } from "../linalg/vector.js";
import type { ConvexSet } from "./convex-set.js";
import { groupNormals } from "./group-normals.js";
import { GroupSums } from "./group-sums.js";
import { Intersection } from "./intersection.js";
import { type Normals, plainNormals } from "./normals.js";
import { TransformedSet } from "./through.js";

/** A step of a splitting, with the stacked normals that it has reached. */
export interface SplittingIterate extends Iterate {
  readonly normals: Vector;
}

function transformedNormals(W: LinearOperator, inner: SetFamily, scratch: Vector): Normals {
  const image = zerosLike(scratch);
  return {
    size: inner.size,
    count: inner.count,
    advance(x, d, out) {
      W.apply(x, image);
      inner.advance(image, d, out);
    },
    addSum(d, total) {
      inner.sum(d, image);
      W.applyTransposed(image, scratch);
      addScaled(1, scratch, total);
    },
  };
}

/** The sets with every intersection opened, since a splitting is far quicker on the members than on Dykstra's projection. */
export function membersOf(sets: readonly ConvexSet[]): ConvexSet[] {
  return sets.flatMap((set) => {
    if (set instanceof Intersection) return membersOf(set.members);
    if (set instanceof TransformedSet)
      return membersOf([set.inner]).map((inner) => new TransformedSet(set.transform, inner));
    return [set];
  });
}

export class SetFamily {
  readonly members: readonly ConvexSet[];
  readonly dimension: number;
  /** The length of the stacked normals. */
  readonly size: number;
  /** How many normals there are: one for each member, unless some were joined. */
  readonly count: number;
  /** What a splitting over these sets aims for by default. */
  readonly tolerance: number;
  private readonly blocks: Normals[];

  /** @param joined Whether sets that have a joint projection count as one. The published methods keep them apart. */
  constructor(sets: readonly ConvexSet[], joined = false) {
    this.members = membersOf(sets);
    this.dimension = sets[0].dimension;
    this.tolerance = this.members.reduce((most, set) => Math.max(most, set.accuracy ?? 0), 1e-8);
    const scratch = new Float64Array(this.dimension);
    const sums = this.members.filter((set) => set instanceof GroupSums);
    const transformed = this.members.filter((set) => set instanceof TransformedSet);
    const behind = (W: LinearOperator): SetFamily =>
      new SetFamily(
        transformed.filter((set) => set.transform === W).map((set) => set.inner),
        joined,
      );
    this.blocks = [
      ...this.members
        .filter((set) => !(set instanceof GroupSums || set instanceof TransformedSet))
        .map((set) => plainNormals(set, scratch)),
      ...(sums.length > 0 ? [groupNormals(sums, joined, scratch)] : []),
      ...Array.from(new Set(transformed.map((set) => set.transform)), (W) =>
        transformedNormals(W, behind(W), scratch),
      ),
    ];
    this.size = this.blocks.reduce((total, block) => total + block.size, 0);
    this.count = this.blocks.reduce((total, block) => total + block.count, 0);
  }

  /** outᵢ ← (I − Pᵢ)(x + dᵢ); `out` may be `d`. */
  advance(x: Vector, d: Vector, out: Vector): void {
    let start = 0;
    for (const block of this.blocks) {
      block.advance(x, d.subarray(start, start + block.size), out.subarray(start, start + block.size));
      start += block.size;
    }
  }

  /** total ← Σdᵢ */
  sum(d: Vector, total: Vector): void {
    total.fill(0);
    let start = 0;
    for (const block of this.blocks) {
      block.addSum(d.subarray(start, start + block.size), total);
      start += block.size;
    }
  }
}
