import type { Iterates } from "../../../core/driver.js";
import { Random } from "../../../core/random.js";
import { checkInteger, checkOptions, checkPositive } from "../../../core/validate.js";
import type { MatrixInput, VectorInput } from "../../../linalg/input.js";
import { norm } from "../../../linalg/vector.js";
import { AffineScaling } from "./affine-scaling.js";
import { exponentOf, MCCA_OPTIONS, type MccaOptions } from "./mcca.js";

export interface RestartOptions {
  /** The most times that IMCCA perturbs its best point and descends again; 300 by default. */
  restarts?: number;
  /** The length of a perturbation over that of the point, with columns scaled to unit length; 2 by default. */
  perturbation?: number;
  /**
   * IMCCA stops at a solution with this many nonzeros or fewer. The default is half the rank of A, rounded up:
   * if the columns are in general position, no solution is sparser than such a one.
   */
  targetNonzeros?: number;
}

export interface ImccaOptions extends MccaOptions, RestartOptions {
  seed?: number;
  /** Ends each descent; 1e-8 by default. */
  tolerance?: number;
}

export const RESTART_OPTIONS = ["restarts", "perturbation", "targetNonzeros"] as const;

/** The paper gives none of these. More and longer perturbations find sparser points, for a descent each. */
const RESTARTS = 300;
const PERTURBATION = 2;
const STEPS_PER_DESCENT = 1000;

export function checkRestartOptions({ restarts, perturbation, targetNonzeros }: RestartOptions): void {
  if (restarts !== undefined) checkInteger("restarts", restarts);
  if (perturbation !== undefined) checkPositive("perturbation", perturbation);
  if (targetNonzeros !== undefined) checkInteger("targetNonzeros", targetNonzeros);
}

function* restarted(point: AffineScaling, random: Random, options: ImccaOptions): Iterates {
  const { rank, norms } = point.space;
  const { restarts = RESTARTS, perturbation = PERTURBATION, tolerance = 1e-8 } = options;
  const { targetNonzeros = Math.ceil(rank / 2) } = options;
  const freedom = norms.filter((length) => length > 0).length - rank;
  const x = new Float64Array(norms.length);
  const best = new Float64Array(norms.length);
  const perturbed = new Float64Array(norms.length);
  const searching = { x, residual: Infinity };
  let fewest = Infinity;
  for (let restart = 0; ; restart++) {
    for (let step = 0; step < STEPS_PER_DESCENT && point.step("search") > tolerance; step++) {
      if (restart === 0) point.write(x);
      yield searching;
    }
    if (point.count <= fewest) {
      fewest = point.count;
      point.writeScaled(best);
      point.write(x);
    }
    if (fewest <= targetNonzeros || restart === restarts || freedom === 0) break;
    yield searching;
    // The projection onto the solutions keeps only the noise's part in the null space.
    const deviation = (perturbation * norm(best)) / Math.sqrt(freedom);
    for (let j = 0; j < best.length; j++) perturbed[j] = best[j] + deviation * random.normal();
    point.moveNear(perturbed);
  }
  yield { x, residual: 0 };
}

/**
 * Mourad and Reilly §III-B: MCCA, restarted from its best point plus noise in the null space of A.
 * It yields the best point at every step, with an infinite residual until the last.
 */
export function imcca(A: MatrixInput, b: VectorInput, options: ImccaOptions = {}): Iterates {
  checkOptions(options, [...MCCA_OPTIONS, ...RESTART_OPTIONS, "seed", "tolerance"]);
  checkRestartOptions(options);
  if (options.tolerance !== undefined) checkPositive("tolerance", options.tolerance);
  return restarted(
    new AffineScaling(A, b, exponentOf(options), options.start),
    new Random(options.seed),
    options,
  );
}
