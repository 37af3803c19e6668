import { Power } from "../numeric/power.js";

/**
 * Das Gupta and Kumar's (7), x + pθx^(p − 1) = v, for p < 1. In the unit q = (pθ)^(1/(2 − p)) it is y + y^(p − 1) = z
 * whatever θ, and no power of the data can overflow.
 */
export class StationaryRoot {
  /** The least z with a root, where the left and right roots meet (Proposition 2.4). */
  readonly fold: number;
  /** The z from which the right root beats zero: the prox's threshold. */
  readonly jump: number;
  private readonly leastRoot: number;

  private readonly power: Power;

  /** @param uses About how many roots will be asked for. */
  constructor(
    readonly p: number,
    uses: number,
  ) {
    this.power = new Power(p - 1, uses);
    this.leastRoot = (1 - p) ** (1 / (2 - p));
    this.fold = (this.leastRoot * (2 - p)) / (1 - p);
    const atJump = ((2 * (1 - p)) / p) ** (1 / (2 - p));
    this.jump = atJump + atJump ** (p - 1);
  }

  /** z − y at the right root y. The left side is convex, so Newton's method falls to it from z. */
  pull(z: number): number {
    const { p, leastRoot } = this;
    let y = z;
    for (let k = 0; k < 100; k++) {
      const pull = this.power.of(y);
      const bend = ((1 - p) * pull) / y;
      const step = (y - z + pull) / (1 - bend);
      if (!(y - step > leastRoot)) break;
      if (step <= 1e-8 * y * (1 - bend)) return pull + bend * step;
      y -= step;
    }
    return z - leastRoot;
  }
}
