/** Exact, and unlike `Math.max` free of branches, which random signs would defeat. */
const positivePart = (value: number): number => (value + Math.abs(value)) / 2;

/** z, moved towards zero by `threshold`. */
export function shrunk(z: number, threshold: number, nonNegative: boolean): number {
  return positivePart(z - threshold) - (nonNegative ? 0 : positivePart(-z - threshold));
}
