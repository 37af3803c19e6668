import type { DenseMatrix } from "../../linalg/dense.js";

/** About the blur of a good lens, in pixels. With none, a fill has steps, and a lone known pixel stays a speck. */
const PHOTOGRAPH = 0.6;
/** In a drawing, a change between two pixels goes on into the next by less than this share. In a photograph it is about 0.4. */
const ABRUPT = 0.15;
/** With less of it known, even a drawing is filled better as a soft image. */
const LEAST_KNOWN = 0.25;
/** About how many pixels are looked at. */
const SAMPLES = 2 ** 18;

/** 0 for a drawing, whose edges are steps. @param channels With NaN in the holes. */
export function softnessOf(channels: readonly DenseMatrix[]): number {
  let [smaller, larger, known, seen] = [0, 0, 0, 0];
  for (const { rows, columns, data } of channels) {
    const add = (k: number, stride: number): void => {
      const [before, after] = [Math.abs(data[k] - data[k - stride]), Math.abs(data[k + stride] - data[k])];
      if (Number.isNaN(before + after)) return;
      smaller += Math.min(before, after);
      larger += Math.max(before, after);
    };
    for (let i = 0; i < rows; i += Math.ceil(data.length / SAMPLES))
      for (let j = 0, k = i * columns; j < columns; j++, k++, seen++) {
        if (!Number.isNaN(data[k])) known++;
        if (j > 0 && j < columns - 1) add(k, 1);
        if (i > 0 && i < rows - 1) add(k, columns);
      }
  }
  return known >= LEAST_KNOWN * seen && smaller < ABRUPT * larger ? 0 : PHOTOGRAPH;
}
