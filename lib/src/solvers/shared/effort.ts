/**
 * Multiply-adds that take about a second. A step that can only improve on an answer already found is kept within a share
 * of this. It counts work and not time, so that results repeat.
 */
export const SECOND_OF_WORK = 1e9;

/** An SVD with its vectors, and the work around it, in multiply-adds at the kernels' speed. */
export function svdWork(rows: number, columns: number): number {
  return rows * columns * (3 * Math.min(rows, columns) + 100) + 4e4;
}

/** A step of a splitting over sets that are given by this many numbers, with normals of this total length. */
export function splittingWork(entries: number, normals: number): number {
  return 2 * entries + 40 * normals + 1e4;
}

/** A problem of fewer entries is promised an answer in about a second. */
const SMALL_ENTRIES = 1e4;

/** The default limit on the counted work of a call whose iterations alone do not bound its time. */
export function workLimitFor(entries: number): number {
  return entries < SMALL_ENTRIES ? SECOND_OF_WORK : Infinity;
}
