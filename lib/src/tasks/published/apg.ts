import { type Budget, drive, type Fit } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import type { Vector } from "../../linalg/vector.js";
import type { SmoothLoss } from "../../losses/smooth-loss.js";
import { apg } from "../../solvers/papers/sleem/apg.js";
import { fista } from "../../solvers/papers/sleem/fista.js";
import type { LpPenalty } from "../../solvers/papers/sleem/lp-penalty.js";

/** On the relative change of x. The first is Sleem's. */
const APG_TOLERANCE = 1e-5;
const FISTA_TOLERANCE = 1e-9;

type Settings = LpPenalty & { tolerance?: number; start?: Vector };

/** Without a start, `"apg"` starts from FISTA's ℓ1 solution. */
export function fitByApg(method: "apg" | "fista", loss: SmoothLoss, settings: Settings, budget: Budget): Fit {
  const { p, lambda, weights, tolerance = method === "apg" ? APG_TOLERANCE : FISTA_TOLERANCE } = settings;
  if (method === "fista" && p !== 1)
    throw new InputError("p", `must be 1 for method "fista", but is ${p}; method "apg" takes p < 1`);
  let { start } = settings;
  if (method === "fista" || !start) {
    const { last, status } = drive(fista(loss, { lambda, weights, start }), tolerance, budget);
    if (method === "fista" || !budget.remains())
      return { x: last.x, finished: method === "fista" && status === "converged" };
    start = last.x;
  }
  const { last, status } = drive(apg(loss, { p, lambda, weights, start }), tolerance, budget);
  return { x: last.x, finished: status === "converged" };
}
