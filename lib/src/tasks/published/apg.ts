import { type CertifiedFit, passes } from "../../core/certificate.js";
import { type Budget, drive, type Iterates, resumed } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import type { Vector } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import { apg } from "../../solvers/papers/sleem/apg.js";
import { fista } from "../../solvers/papers/sleem/fista.js";
import type { LpPenalty } from "../../solvers/papers/sleem/lp-penalty.js";
import type { Posed } from "../../solvers/penalised/posed.js";

/** On the relative change of x. The first is Sleem's. */
const APG_TOLERANCE = 1e-5;
const FISTA_TOLERANCE = 1e-9;
/** No step is asked to be shorter. */
const ROUNDING = 1e-13;

type Settings = LpPenalty & { tolerance?: number; start?: Vector };

/** Without a start, `"apg"` starts from FISTA's ℓ1 solution. A short step proves nothing, so both go on until `judge` is content. */
export function fitByApg(
  method: "apg" | "fista",
  loss: SmoothLoss,
  settings: Settings,
  judge: Pick<Posed, "certify">,
  budget: Budget,
): CertifiedFit {
  const { p, lambda, weights, tolerance = method === "apg" ? APG_TOLERANCE : FISTA_TOLERANCE } = settings;
  if (method === "fista" && p !== 1)
    throw new InputError("p", `must be 1 for method "fista", but is ${p}; method "apg" takes p < 1`);
  const certified = (x: Vector, finished: boolean): CertifiedFit => ({
    x: x.slice(),
    finished,
    tolerance,
    certificate: judge.certify(x.slice(), lambda),
  });
  const lasso = (): Iterates => fista(loss, { lambda, weights, start: settings.start });
  let { start } = settings;
  if (method === "apg" && !start) {
    start = drive(lasso(), tolerance, budget).last.x;
    if (!budget.remains()) return certified(start, false);
  }
  const iterates = method === "apg" ? apg(loss, { p, lambda, weights, start }) : lasso();
  for (let wanted = tolerance; ; wanted /= 10) {
    const { last, status } = drive(resumed(iterates), wanted, budget);
    const fit = certified(last.x, status === "converged");
    if (passes(fit.certificate, tolerance) || !budget.remains() || wanted < ROUNDING) return fit;
  }
}
