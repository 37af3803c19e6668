/**
 * Multiply-adds that take about a second. A step that can only improve on an answer already found is kept within a share
 * of this. It counts work and not time, so that results repeat.
 */
export const SECOND_OF_WORK = 1e9;
