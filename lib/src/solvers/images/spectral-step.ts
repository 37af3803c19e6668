/** Where AᵀA is diagonal in the prior's basis, one pair of transforms gives the best image that meets the bound. */
import { residualOf, times, transposedTimes } from "../../linalg/operator.js";
import { multiplyEntries, type Vector, zerosLike } from "../../linalg/vector.js";
import { curvaturesOf, type ImageStep, pullOf, radiusInRange } from "./image-step.js";
import type { DiagonalForm } from "./prior.js";
import type { ImageProblem } from "./problem.js";
import type { Spectrum } from "./spectrum.js";
import type { Split } from "./split.js";

/** Each step starts from the last one's ν, so a loose fit still ends exact. */
const RADIUS_TOLERANCE = 1e-4;

export class SpectralStep implements ImageStep {
  private readonly radius: number;
  /** The reciprocal curvatures, with 0 for a mean, the first coordinate, that nothing pulls at. */
  private readonly reaches: Vector;
  /** The coordinates that A measures and the squares pull at. */
  private readonly measured: Int32Array;
  /** For each of those, how far the squares alone would take it from the fit. */
  private readonly offsets: Vector;
  private readonly coordinates: Vector;
  /** The multiplier of ½‖Ax − b‖². */
  private nu = 0;

  constructor(
    private readonly problem: ImageProblem,
    private readonly form: DiagonalForm,
    private readonly spectrum: Spectrum,
    private readonly squares: readonly Split[],
  ) {
    this.radius = radiusInRange(problem, spectrum.least);
    this.reaches = curvaturesOf(form, squares).map((curvature) => curvature && 1 / curvature);
    this.measured = new Int32Array(this.reaches.length)
      .map((_, k) => k)
      .filter((k) => spectrum.gains[k] > 0 && this.reaches[k] > 0);
    this.offsets = new Float64Array(this.measured.length);
    this.coordinates = zerosLike(this.reaches);
  }

  solve(x: Vector): void {
    const { coordinates: c, reaches, measured, offsets } = this;
    const { gains, fitted } = this.spectrum;
    pullOf(this.squares, x);
    this.form.basis.apply(x, c);
    multiplyEntries(reaches, c, c);
    if (reaches[0] === 0) c[0] = fitted[0];
    for (let i = 0; i < measured.length; i++) offsets[i] = c[measured[i]] - fitted[measured[i]];
    const nu = this.radius > 0 ? this.findMultiplier() : Infinity;
    for (let i = 0; i < measured.length; i++) {
      const k = measured[i];
      c[k] = fitted[k] + offsets[i] / (1 + nu * gains[k] * reaches[k]);
    }
    this.form.basis.applyTransposed(c, x);
  }

  multiplier(x: Vector): Vector {
    const { problem, measured, offsets, reaches } = this;
    if (this.radius > 0) return residualOf(problem.A, x, problem.b).map((error) => this.nu * error);
    const c = zerosLike(x);
    for (const [i, k] of measured.entries()) c[k] = offsets[i] / (reaches[k] * this.spectrum.gains[k]);
    return times(problem.A, transposedTimes(this.form.basis, c));
  }

  /** Newton's method on the reciprocal of the residual, which is concave in ν. */
  private findMultiplier(): number {
    const { measured, offsets, reaches, radius } = this;
    const { gains } = this.spectrum;
    for (let step = 0; step < 200; step++) {
      const { nu } = this;
      let squares = 0;
      let slope = 0;
      for (let i = 0; i < measured.length; i++) {
        const gain = gains[measured[i]];
        const stiffness = gain * reaches[measured[i]];
        const left = 1 / (1 + nu * stiffness);
        const term = gain * offsets[i] * offsets[i] * left * left;
        squares += term;
        slope += term * left * stiffness;
      }
      const excess = Math.sqrt(squares) / radius - 1;
      this.nu = slope > 0 ? Math.max(0, nu + (excess * squares) / slope) : 0;
      if (Math.abs(excess) <= RADIUS_TOLERANCE || this.nu === nu) break;
    }
    return this.nu;
  }
}
