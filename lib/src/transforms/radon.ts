import { InputError } from "../core/errors.js";
import { checkDenseSize, checkInteger } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import type { LinearOperator } from "../linalg/operator.js";
import { type Partition, Partitions } from "../linalg/pinned/partitions.js";

/** Maps a row-major image to `bins` line sums for each angle, one angle after another. */
export interface RadonTransform extends LinearOperator {
  readonly angles: Float64Array;
  readonly bins: number;
}

/**
 * The parallel-beam Radon transform. Each pixel goes to the bin nearest to x·cos θ + y·sin θ, with x to the right and y up
 * from the centre, so one angle's rows are orthogonal.
 * @param angles In radians, or how many to space evenly over half a turn.
 */
export function radon(rows: number, columns: number, angles: number | VectorInput): RadonTransform {
  const pixels = checkInteger("rows", rows, 1) * checkInteger("columns", columns, 1);
  const given = typeof angles === "number" ? undefined : toVector("angles", angles);
  const count = given?.length ?? checkInteger("angles", angles, 1);
  if (count === 0) throw new InputError("angles", "is empty");
  checkDenseSize("angles", count, pixels);
  const thetas = given ?? Float64Array.from({ length: count }, (_, k) => (k * Math.PI) / count);
  // The centre is a pixel, so that at right angles no pixel lies on the edge of a bin.
  const [middleRow, middleColumn] = [rows >> 1, columns >> 1];
  const reach = Math.ceil(Math.hypot(middleRow, middleColumn));
  const partition = (theta: number): Partition => {
    const [cosine, sine] = [Math.cos(theta), Math.sin(theta)];
    const groups = new Int32Array(pixels);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++)
        groups[i * columns + j] =
          reach + Math.round((j - middleColumn) * cosine + (middleRow - i) * sine + 1e-9);
    }
    return { groups, size: 2 * reach + 1 };
  };
  return Object.assign(new Partitions(Array.from(thetas, partition)), {
    angles: thetas,
    bins: 2 * reach + 1,
  });
}
