/**
 * Short arrays for inner loops, cut from a shared buffer. One with a buffer of its own costs several times as much to make and to collect.
 * Each keeps the whole shared buffer alive, so none should be stored for long, sent to a thread or returned to a user.
 */

const POOL_BYTES = 2 ** 16;
/** Past this, filling an array costs more than making it. */
const LONGEST = 1024;

let pool = new ArrayBuffer(0);
let used = POOL_BYTES;

/** The offset of so many unused bytes in `pool`, which it may replace. */
function take(bytes: number): number {
  if (used + bytes > POOL_BYTES) [pool, used] = [new ArrayBuffer(POOL_BYTES), 0];
  used += bytes;
  return used - bytes;
}

export function pooledZeros(length: number): Float64Array {
  if (length > LONGEST || length === 0) return new Float64Array(length);
  const offset = take(8 * length);
  return new Float64Array(pool, offset, length);
}

export function pooledIndices(length: number): Int32Array {
  if (length > LONGEST || length === 0) return new Int32Array(length);
  const offset = take(4 * (length + (length % 2)));
  return new Int32Array(pool, offset, length);
}

export function pooledCopy(x: Float64Array): Float64Array {
  const out = pooledZeros(x.length);
  out.set(x);
  return out;
}
