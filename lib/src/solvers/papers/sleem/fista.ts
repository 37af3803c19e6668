import type { Iterates } from "../../../core/driver.js";
import { combine, copy, zerosLike } from "../../../linalg/vector.js";
import type { SmoothLoss } from "../../../losses/smooth-loss.js";
import { ProximalStep } from "../../shared/proximal-step.js";
import { type ApgOptions, checkedStart, stepResidual } from "./apg.js";
import { lpProx } from "./lp-penalty.js";

export type FistaOptions = Pick<ApgOptions, "lambda" | "weights" | "start">;

/** Beck and Teboulle's FISTA for min loss(x) + λΣwⱼ|xⱼ|, with a convex loss. */
export function* fista(loss: SmoothLoss, options: FistaOptions): Iterates {
  const penalty = { ...options, p: 1 };
  const x = checkedStart(loss, penalty);
  const y = copy(x);
  const next = zerosLike(x);
  const step = new ProximalStep(loss, x, lpProx(penalty));
  for (let t = 1; ; ) {
    step.take(y, next);
    const residual = stepResidual(next, x, y);
    const nextT = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
    const momentum = (t - 1) / nextT;
    combine(1 + momentum, next, -momentum, x, y);
    // Only a loss with no Lipschitz constant can have a domain for the extrapolation to leave.
    if (!loss.lipschitz && loss.value(y) === Infinity) y.set(next);
    x.set(next);
    t = nextT;
    yield { x, residual };
  }
}
