/** More bits shorten the series, and push the table out of the cache. */
const BITS = 10;
/** Filling the tables costs about as much as this many calls of `**`. */
const WORTH_TABLES = 10_000;

const NONE = new Float64Array(0);
// One double and its halves, of which `HIGH` holds the exponent. V8 reads an exported constant more slowly.
const double = new Float64Array(1);
const words = new Int32Array(double.buffer);
const HIGH = new Uint8Array(Int32Array.of(1).buffer)[0];

/** x ↦ xᵖ for x ≥ 0 and one p. Given many uses and |p| < 1, it is several times faster than `**`, and within a few ulps. */
export class Power {
  /** By the exponent field: its power, then its reciprocal. By the leading bits of the rest: the same. */
  private readonly byExponent: Float64Array = NONE;
  private readonly byFraction: Float64Array = NONE;

  constructor(
    readonly p: number,
    uses: number,
  ) {
    if (uses < WORTH_TABLES || !(Math.abs(p) < 1) || Math.abs(p) === 0.5) return;
    const table = (length: number, base: (k: number) => number): Float64Array =>
      Float64Array.from({ length: 2 * length }, (_, k) =>
        k % 2 === 0 ? base(k >> 1) ** p : 1 / base(k >> 1),
      );
    this.byExponent = table(2048, (k) => 2 ** (k - 1023));
    this.byFraction = table(2 ** BITS, (k) => 1 + (k + 0.5) / 2 ** BITS);
  }

  of(x: number): number {
    const { p, byExponent, byFraction } = this;
    if (byExponent === NONE)
      return p === 1 ? x : p === 0.5 ? Math.sqrt(x) : p === -0.5 ? 1 / Math.sqrt(x) : x ** p;
    if (!(x > 1e-300 && x < 1e300)) return x === 0 && p > 0 ? 0 : x ** p;
    double[0] = x;
    const e = 2 * (words[HIGH] >> 20);
    const f = 2 * ((words[HIGH] >> (20 - BITS)) & ((1 << BITS) - 1));
    const d = x * byExponent[e + 1] * byFraction[f + 1] - 1;
    const series = p * d * (1 + (p - 1) * 0.5 * d * (1 + (p - 2) * (1 / 3) * d * (1 + (p - 3) * 0.25 * d)));
    return byExponent[e] * (byFraction[f] + byFraction[f] * series);
  }
}
