import type { Summary } from "../../linalg/conditioning/row-summary.js";
import type { Vector } from "../../linalg/vector.js";
import { ExactSum } from "../../numeric/exact-sum.js";
import { ConditionedRegression, type RegressionSettings } from "./conditioned-regression.js";

/** The door tells dependent columns by what it leaves of them, and a summary has only half the digits of that. */
const LEAST_INDEPENDENCE = 1e-3;
/** A result's squared residual may be off by this share at most. Its correlations are then right to 1e-7 of the noise floor. */
export const RESULT_ACCURACY = 1e-9;

/** A tall problem, solved on a summary of its rows. The caller's unknowns are x, followed by the intercept. */
export class SummarisedRegression extends ConditionedRegression {
  static suits(summary: Summary, { weights }: RegressionSettings): boolean {
    return summary.independence >= LEAST_INDEPENDENCE || !weights.includes(0);
  }

  constructor(
    private readonly summary: Summary,
    settings: RegressionSettings,
  ) {
    super(summary.A, summary.b, { ...settings, intercept: false }, summary.rows);
  }

  override restore(z: Vector, exactly?: boolean): Vector {
    const unknowns = super.restore(z, exactly);
    const { means } = this.summary;
    const intercept = new ExactSum().add(means[z.length]);
    for (let j = 0; j < z.length; j++) if (unknowns[j] !== 0) intercept.add(-means[j], unknowns[j]);
    unknowns[z.length] = intercept.value;
    return unknowns;
  }

  protected override computeResidual(unknowns: Vector): Vector {
    return super.computeResidual(unknowns.with(-1, 0));
  }

  override vouchesFor(x: Vector, accuracy: number): boolean {
    return this.summary.rounding(x) <= accuracy * 2 * this.lossAt(x);
  }
}
