import type { Iterates } from "../core/driver.js";
import { checkOptions } from "../core/validate.js";
import type { MatrixInput, VectorInput } from "../linalg/input.js";
import { AffineScaling } from "../solvers/papers/mourad/affine-scaling.js";
import { exponentOf, MCCA_OPTIONS, type MccaOptions } from "../solvers/papers/mourad/mcca.js";

/** Rao and Kreutz-Delgado's iteration for Ax = b: x ← W(AW)⁺b, with W = diag(|x|^(1 − p/2)). */
export function generalizedFocuss(A: MatrixInput, b: VectorInput, options: MccaOptions = {}): Iterates {
  checkOptions(options, MCCA_OPTIONS);
  return new AffineScaling(A, b, exponentOf(options), options.start).iterates(0);
}

/** Gorodnitsky and Rao's FOCUSS: W = diag(|x|), which lowers Σ log|x|. */
export function focuss(A: MatrixInput, b: VectorInput, options: Pick<MccaOptions, "start"> = {}): Iterates {
  checkOptions(options, ["start"]);
  return generalizedFocuss(A, b, { ...options, penalty: "log" });
}
