/** The indices of up to `wanted` of the largest positive scores, largest first. */
export function largestIndices(scores: Float64Array, wanted: number): Int32Array {
  const out = new Int32Array(wanted);
  let count = 0;
  for (let j = 0, least = 0; j < scores.length; j++) {
    if (!(scores[j] > least)) continue;
    let at = count < wanted ? count++ : count - 1;
    for (; at > 0 && scores[out[at - 1]] < scores[j]; at--) out[at] = out[at - 1];
    out[at] = j;
    if (count === wanted) least = scores[out[count - 1]];
  }
  return out.subarray(0, count);
}

/** The k-th largest of `values`, counted from 1, by Hoare's selection. It reorders them. */
export function kthLargest(values: Float64Array, k: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[(low + high) >> 1];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] > pivot) i++;
      while (values[j] < pivot) j--;
      if (i > j) break;
      const moved = values[i];
      values[i++] = values[j];
      values[j--] = moved;
    }
    if (k - 1 <= j) high = j;
    else if (k - 1 >= i) low = i;
    else break;
  }
  return values[k - 1];
}
