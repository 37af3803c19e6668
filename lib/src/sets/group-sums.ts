import { InfeasibleError, InputError } from "../core/errors.js";
import { EXACT_SLACK } from "../core/feasibility.js";
import { checkLength } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import { type Partition, Partitions } from "../linalg/pinned/partitions.js";
import { norm, type Vector, zerosLike } from "../linalg/vector.js";
import type { RadonTransform } from "../transforms/radon.js";
import { type ConvexSet, checkPoint } from "./convex-set.js";

/** Each group of entries has a given sum. The projection shares a group's error equally among its entries. */
export class GroupSums implements ConvexSet {
  readonly dimension: number;
  readonly counts: Vector;
  private readonly errors: Vector;

  constructor(
    readonly partition: Partition,
    readonly sums: Vector,
  ) {
    this.dimension = partition.groups.length;
    [this.counts, this.errors] = [zerosLike(sums), zerosLike(sums)];
    for (const group of partition.groups) this.counts[group]++;
  }

  private measure(point: Vector): Vector {
    const { errors, sums } = this;
    const { groups } = this.partition;
    for (let g = 0; g < sums.length; g++) errors[g] = -sums[g];
    for (let i = 0; i < groups.length; i++) errors[groups[i]] += point[i];
    return errors;
  }

  project(point: Vector, out: Vector): void {
    checkPoint(this.dimension, point, out);
    const errors = this.measure(point);
    const { groups } = this.partition;
    for (let i = 0; i < groups.length; i++) out[i] = point[i] - errors[groups[i]] / this.counts[groups[i]];
  }

  contains(point: Vector): boolean {
    return norm(this.measure(point)) <= EXACT_SLACK * (norm(this.sums) || norm(point));
  }
}

/** One set for each angle of `transform`: the images whose line sums at that angle are those in `data`. */
export function radonData(transform: RadonTransform, data: VectorInput): ConvexSet[] {
  if (!(transform instanceof Partitions))
    throw new InputError("transform", "must come from transforms.radon");
  const sums = toVector("data", data);
  const { rows, bins, angles } = transform;
  checkLength("data", sums.length, rows, `there are ${angles.length} angles of ${bins} bins`);
  return transform.parts.map((partition, k) => {
    const set = new GroupSums(partition, sums.subarray(k * bins, (k + 1) * bins));
    const bin = set.sums.findIndex((sum, g) => sum !== 0 && set.counts[g] === 0);
    if (bin >= 0)
      throw new InfeasibleError(
        "data",
        `bin ${bin} of angle ${k} is ${set.sums[bin]}, but no pixel falls in it`,
      );
    return set;
  });
}
