import type { LinearOperator } from "../../linalg/operator.js";
import type { Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";

/** Numbers the regions from 0, by union and find. A pixel of size zero joins those below it and to its right. */
function labelRegions(sizes: Vector, columns: number): { labels: Int32Array; count: number } {
  const n = sizes.length;
  const parents = upTo(n);
  const rootOf = (start: number): number => {
    let j = start;
    while (parents[j] !== j) j = parents[j] = parents[parents[j]];
    return j;
  };
  const join = (j: number, k: number): void => {
    const first = rootOf(j);
    const second = rootOf(k);
    parents[Math.max(first, second)] = Math.min(first, second);
  };
  for (let j = 0; j < n; j++) {
    if (sizes[j] !== 0) continue;
    if (j + columns < n) join(j, j + columns);
    if ((j + 1) % columns !== 0) join(j, j + 1);
  }
  const labels = new Int32Array(n);
  let count = 0;
  for (let j = 0; j < n; j++) labels[j] = parents[j] === j ? count++ : labels[parents[j]];
  return { labels, count };
}

/** Where each stretch of pixels with one label starts, and then the end. */
function stretchesOf(labels: Int32Array): number[] {
  const starts = [0];
  for (let j = 1; j < labels.length; j++) if (labels[j] !== labels[j - 1]) starts.push(j);
  starts.push(labels.length);
  return starts;
}

/** A column of unit length for each flat region of an image with these gradient sizes. */
export function flatRegions(sizes: Vector, columns: number): LinearOperator {
  const { labels, count } = labelRegions(sizes, columns);
  const starts = stretchesOf(labels);
  const areas = new Float64Array(count);
  for (let k = 1; k < starts.length; k++) areas[labels[starts[k - 1]]] += starts[k] - starts[k - 1];
  const heights = areas.map((area) => 1 / Math.sqrt(area));
  return {
    rows: labels.length,
    columns: count,
    apply(levels, out) {
      for (let k = 1, j = 0; k < starts.length; k++) {
        const pixel = heights[labels[j]] * levels[labels[j]];
        for (const end = starts[k]; j < end; j++) out[j] = pixel;
      }
    },
    applyTransposed(image, out) {
      out.fill(0);
      for (let k = 1, j = 0; k < starts.length; k++) {
        const label = labels[j];
        let total = 0;
        for (const end = starts[k]; j < end; j++) total += image[j];
        out[label] += heights[label] * total;
      }
    },
  };
}
