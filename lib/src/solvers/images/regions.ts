import type { LinearOperator } from "../../linalg/operator.js";
import type { Vector } from "../../linalg/vector.js";

/** Numbers the regions from 0, by union and find. A pixel of size zero joins those below it and to its right. */
function labelRegions(sizes: Vector, columns: number): { labels: Int32Array; count: number } {
  const n = sizes.length;
  const parents = new Int32Array(n).map((_, j) => j);
  const rootOf = (start: number): number => {
    let j = start;
    while (parents[j] !== j) j = parents[j] = parents[parents[j]];
    return j;
  };
  const join = (j: number, k: number): void => {
    const [first, second] = [rootOf(j), rootOf(k)];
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

/** A column of unit length for each flat region of an image with these gradient sizes. */
export function flatRegions(sizes: Vector, columns: number): LinearOperator {
  const { labels, count } = labelRegions(sizes, columns);
  const areas = new Float64Array(count);
  for (const label of labels) areas[label]++;
  const heights = areas.map((area) => 1 / Math.sqrt(area));
  return {
    rows: labels.length,
    columns: count,
    apply(levels, out) {
      for (let j = 0; j < out.length; j++) out[j] = heights[labels[j]] * levels[labels[j]];
    },
    applyTransposed(image, out) {
      out.fill(0);
      for (let j = 0; j < image.length; j++) out[labels[j]] += heights[labels[j]] * image[j];
    },
  };
}
