/** How one axis of an image goes on past its ends, for a convolution along it. */
export const BOUNDARIES = ["reflect", "wrap", "constant"] as const;
export type Boundary = (typeof BOUNDARIES)[number];

/** Stands for a sample past the ends that is zero, and for a kernel entry that meets only such samples. */
export const OUTSIDE = -1;

const modulo = (a: number, b: number): number => ((a % b) + b) % b;

/**
 * Output i is the sum of weight t times padded sample i + t, for t below `taps`. A kernel longer than the
 * period of the extension is folded onto it, so there are never more than 2·size taps.
 */
export class PaddedAxis {
  readonly taps: number;
  /** The samples that the windows cover. */
  readonly length: number;
  /** The padded samples before the axis's first. */
  readonly before: number;
  private readonly period: number;

  constructor(
    readonly size: number,
    private readonly kernelLength: number,
    readonly boundary: Boundary,
  ) {
    this.period = { reflect: 2 * size, wrap: size, constant: 2 * size - 1 }[boundary];
    this.taps = Math.min(kernelLength, this.period);
    this.before = (this.taps - 1) >> 1;
    this.length = size + this.taps - 1;
  }

  /** The tap that entry j of the kernel adds to. As in SciPy, the kernel's centre is entry ⌊length/2⌋. */
  tapOf(j: number): number {
    const tap = (this.kernelLength >> 1) - j + this.before;
    if (this.boundary !== "constant") return modulo(tap, this.period);
    return tap >= 0 && tap < this.taps ? tap : OUTSIDE;
  }

  /** For each of the first `count` padded samples, the sample that it copies. */
  sources(count: number): Int32Array {
    const { size, before, period, boundary } = this;
    return Int32Array.from({ length: count }, (_, t) => {
      if (boundary === "constant") return t >= before && t - before < size ? t - before : OUTSIDE;
      const place = modulo(t - before, period);
      return place < size ? place : period - 1 - place;
    });
  }
}
