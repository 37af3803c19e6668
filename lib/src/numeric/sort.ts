/** Which half of a double holds its exponent. */
const HIGH = new Uint8Array(Int32Array.of(1).buffer)[0];

/** Below this, dealing costs more than it saves. Fuller buckets take less memory, and longer to sort. */
const SHORT = 2000;
const PER_BUCKET = 4;
const SMALL_BUCKET = 48;

/**
 * Positive finite values in falling order, several times faster than `sort()` when they are many. They are dealt into
 * buckets by their bit patterns, which rise with the value much as its logarithm does. `values` may be reordered.
 */
export function sortFalling(values: Float64Array): Float64Array {
  const count = values.length;
  if (count < SHORT) return values.sort().reverse();
  const words = new Uint32Array(values.buffer, values.byteOffset, 2 * count);
  let [top, bottom] = [0, 0];
  for (let i = 0; i < count; i++) {
    if (values[i] > values[top]) top = i;
    if (values[i] < values[bottom]) bottom = i;
  }
  const [topHigh, topLow] = [words[2 * top + HIGH], words[2 * top + 1 - HIGH]];
  const depth = (i: number): number =>
    (topHigh - words[2 * i + HIGH]) * 4294967296 + (topLow - words[2 * i + 1 - HIGH]);
  const buckets = Math.ceil(count / PER_BUCKET);
  const perUlp = (buckets - 1) / (depth(bottom) || 1);

  const ends = new Int32Array(buckets + 1);
  for (let i = 0; i < count; i++) ends[((depth(i) * perUlp) | 0) + 1]++;
  for (let b = 0; b < buckets; b++) ends[b + 1] += ends[b];
  const sorted = new Float64Array(count);
  for (let i = 0; i < count; i++) sorted[ends[(depth(i) * perUlp) | 0]++] = values[i];

  for (let b = 0, start = 0; b < buckets; start = ends[b++]) {
    const end = ends[b];
    if (end - start > SMALL_BUCKET) sorted.subarray(start, end).sort().reverse();
    else {
      for (let i = start + 1; i < end; i++) {
        const value = sorted[i];
        let at = i;
        for (; at > start && sorted[at - 1] < value; at--) sorted[at] = sorted[at - 1];
        sorted[at] = value;
      }
    }
  }
  return sorted;
}
