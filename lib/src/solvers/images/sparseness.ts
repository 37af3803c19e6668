import { Random } from "../../core/random.js";
import { type LinearOperator, transposedTimes } from "../../linalg/operator.js";
import { lpSum, norm, sum, type Vector } from "../../linalg/vector.js";
import { tightFrameOf } from "../../sets/tight-frame.js";
import type { ImageProblem } from "./problem.js";
import type { ImageRun } from "./run.js";

/** Radial lines measure each frequency twice. For such a frame the rank is read from one probe, and otherwise taken to be full. */
function independentRows(A: LinearOperator): number {
  const frame = tightFrameOf(A);
  if (frame?.independentRows !== false) return A.rows;
  return (norm(transposedTimes(A, new Random(0x4a2c).normals(A.rows))) / frame.gain) ** 2;
}

/** Whether an image with these zeros has far fewer free values than there are measurements. */
export function isOverdetermined({ A, prior }: ImageProblem, sizes: Vector): boolean {
  return prior.flatImages(sizes).columns <= 0.6 * independentRows(A);
}

/**
 * Whether the point has few sizes that matter, or fits exactly with far fewer free values than there are measurements.
 * @param leeway How many times as many sizes still count as few.
 */
export function looksSparse({ splitting, problem }: ImageRun, leeway = 1): boolean {
  const { epsilon, prior } = problem;
  const sizes = splitting.sizes();
  // For k equal sizes this is k, and tiny ones hardly count.
  const count = lpSum(sizes, 0.5) ** 2 / sum(sizes);
  return !(count > leeway * prior.fewSizes) || (epsilon === 0 && isOverdetermined(problem, sizes));
}
