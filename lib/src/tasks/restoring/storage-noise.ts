/** The errors that a file adds. A blurred image can be too smooth for its spectrum to show them. */
import type { DenseMatrix } from "../../linalg/dense.js";
import { kthLargest } from "../../numeric/select.js";

const BLOCK = 8;
/** The third differences, counted from the one across an edge, that touch no edge. */
const WITHIN = [2, 3, 4, 5, 6];
/** With fewer blocks along a side, a drawing's edges could pass for theirs. */
const FEWEST_BLOCKS = 6;
/** The blocks are believed if the image is this much rougher at their edges than within them. Chance gives about 1.05. */
const CONTRAST = 1.15;
/** The white noise that does as much harm as the blocks, over the size of the steps between them. */
const HARM = 0.7;

/** The deviation of the error of rounding, if all values are whole. Values of 0 and 1 alone are taken as exact. */
export function roundingNoise(channels: readonly DenseMatrix[]): number {
  const areLevels =
    channels.every(({ data }) => data.every(Number.isInteger)) &&
    channels.some(({ data }) => data.some((value) => Math.abs(value) > 1));
  return areLevels ? Math.sqrt(1 / 12) : 0;
}

/** Whether most blocks are roughest at their edge. A drawing's edges may favour one phase, but only here and there. */
function recurs(sizes: Float64Array, phase: number): boolean {
  let lead = 0;
  for (let k = phase; k + BLOCK <= sizes.length; k += BLOCK)
    lead += WITHIN.every((shift) => sizes[k] > sizes[k + shift]) ? 1 : -1;
  return lead > 0;
}

/** The deviation of the steps between blocks along one side, from third differences, which a smooth scene hardly has. */
function stepSize(data: Float64Array, length: number, stride: number, lines: number, gap: number): number {
  if (length < FEWEST_BLOCKS * BLOCK) return 0;
  const sizes = new Float64Array(length - 3);
  for (let line = 0; line < lines; line++)
    for (let k = 0, at = line * gap; k < sizes.length; k++, at += stride)
      sizes[k] += Math.abs(
        data[at] - 3 * (data[at + stride] - data[at + 2 * stride]) - data[at + 3 * stride],
      );
  // A crop may have moved the grid. The median passes over the scene's own straight edges.
  const phases = Array.from({ length: BLOCK }, (_, phase) => {
    const own = sizes.filter((_, k) => k % BLOCK === phase);
    return kthLargest(own, Math.floor(own.length / 2) + 1) / lines;
  });
  const edge = Math.max(...phases);
  const within = WITHIN.map((shift) => phases[(phases.indexOf(edge) + shift) % BLOCK]);
  if (!(edge > CONTRAST * Math.max(...within)) || !recurs(sizes, phases.indexOf(edge))) return 0;
  const usual = within.reduce((total, size) => total + size ** 2, 0) / within.length;
  // A step counts twice in the difference, and a normal variable's mean size is √(2/π) of its deviation.
  return Math.sqrt((Math.PI / 2) * (edge ** 2 - usual)) / 2;
}

/** The noise of JPEG compression, or 0 if its blocks do not show. */
export function blockNoise({ rows, columns, data }: DenseMatrix): number {
  return (
    HARM * Math.min(stepSize(data, columns, 1, rows, columns), stepSize(data, rows, columns, columns, 1))
  );
}
