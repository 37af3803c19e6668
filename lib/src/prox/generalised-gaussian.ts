/** The generalised Gaussian density exp(−(|x|/α)ᵖ) / 2αΓ(1 + 1/p). In logarithms, since Γ(3/p) overflows for small p. */

/** From here on, four terms of the series are exact to rounding. */
const STIRLING_FROM = 20;

/** ln Γ(x) for x > 0, by Stirling's series. */
function logGamma(x: number): number {
  if (x < STIRLING_FROM) return logGamma(x + 1) - Math.log(x);
  const r = 1 / (x * x);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series;
}

/** ln α for the given variance (Das Gupta and Kumar, equation 19). */
export function logScaleOfVariance(variance: number, p: number): number {
  return 0.5 * (Math.log(variance) + logGamma(1 / p) - logGamma(3 / p));
}

export function logDensity(x: number, p: number, logScale: number): number {
  return -Math.exp(p * (Math.log(Math.abs(x)) - logScale)) - Math.LN2 - logScale - logGamma(1 + 1 / p);
}
