const [MINUS, ZERO] = [45, 48];
/** Up to this many digits are a whole number that a double holds exactly. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MOST_DIGITS + 1 }, (_, k) => Number(`1e${k}`));

/**
 * The commonest cells, such as -12 or 0.75, in a fraction of the time that a pattern takes.
 * NaN for all others, and for those with a leading zero.
 */
export function plainNumber(cell: string, mark: number): number {
  const { length } = cell;
  const start = cell.charCodeAt(0) === MINUS ? 1 : 0;
  if (length === start || length - start > MOST_DIGITS) return Number.NaN;
  let whole = 0;
  let point = -1;
  for (let at = start; at < length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) whole = 10 * whole + (code - ZERO);
    else if (code === mark && point < 0 && at > start && at < length - 1) point = at;
    else return Number.NaN;
  }
  if (cell.charCodeAt(start) === ZERO && length > start + 1 && point !== start + 1) return Number.NaN;
  // Both operands are exact, so the quotient is rounded correctly.
  const size = point < 0 ? whole : whole / POWERS_OF_TEN[length - 1 - point];
  return start ? -size : size;
}
