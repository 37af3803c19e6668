import { conclude, type Ending } from "../core/certificate.js";
import { Budget, type Iterate, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkChoice, checkExponent, checkNonNegative, checkOptions } from "../core/validate.js";
import { toOptionalVector, type VectorInput } from "../linalg/input.js";
import { supportOf, type Vector, zerosLike } from "../linalg/vector.js";
import { checkGradient, checkLipschitz, guardedLoss } from "../losses/check.js";
import { modelOf } from "../losses/linear-model.js";
import type { SmoothLoss } from "../losses/smooth-loss.js";
import { checkedPenalty } from "../penalties/check.js";
import type { Penalty } from "../penalties/penalty.js";
import { Terms } from "../penalties/terms.js";
import { penalisedFit } from "../solvers/penalised/auto.js";
import type { Posed } from "../solvers/penalised/posed.js";
import { ProximalNewton } from "../solvers/penalised/proximal-newton.js";
import { type NamedColumns, presented } from "./presentation/presented.js";
import { ConditionedLoss } from "./problems/conditioned-loss.js";
import { ConditionedRegression } from "./problems/conditioned-regression.js";
import { fitByApg } from "./published/apg.js";

const METHODS = ["auto", "apg", "fista"] as const;
export interface MinimizeLossOptions extends RunOptions {
  /** In (0, 1]; ½ by default. */
  p?: number;
  /** For `"auto"`, in place of λ|x|ᵖ. */
  penalty?: Penalty;
  /** The weight of the penalty, 0 or more. */
  lambda: number;
  method?: (typeof METHODS)[number];
  /** Each entry's share of the penalty, 1 by default; 0 leaves an entry free. */
  weights?: VectorInput;
  /** Where a published method starts; for `"auto"`, one more point to descend from. */
  x0?: VectorInput;
}

export interface MinimizeLossResult extends NamedColumns, Ending {
  x: Float64Array;
  support: number[];
  /** The loss alone at `x`. */
  loss: number;
  /** The loss plus the penalty. */
  objective: number;
}

/** Shows `inspect` the iterates numbered 4, 8, 16 and so on. */
class WatchedBudget extends Budget {
  constructor(
    options: RunOptions,
    private readonly inspect: (x: Vector) => void,
  ) {
    super(options, 100_000);
  }

  override spend(iterate: Iterate): boolean {
    const count = this.iterations + 1;
    if (count >= 4 && Number.isInteger(Math.log2(count)))
      this.inspect(this.present?.(iterate.x) ?? iterate.x);
    return super.spend(iterate);
  }
}

/** Least squares has faster engines than a loss known only by its gradient. */
function pose(loss: SmoothLoss, guarded: SmoothLoss, terms: Terms, start: Vector): Posed {
  const model = modelOf(loss);
  if (!model?.b) return new ConditionedLoss(guarded, model, terms, start);
  const plain = { intercept: false, standardize: false, nonNegative: false };
  return new ConditionedRegression(model.A, model.b, {
    ...plain,
    penalty: terms.penalty,
    weights: terms.costs,
  });
}

/** min loss(x) + λΣwⱼ|xⱼ|ᵖ for any smooth loss. */
export function minimizeLoss(loss: SmoothLoss, options: MinimizeLossOptions): MinimizeLossResult {
  checkOptions(options, ["p", "penalty", "lambda", "method", "weights", "x0", ...RUN_OPTIONS]);
  const p = checkExponent(options.p);
  const lambda = checkNonNegative("lambda", options.lambda);
  const method = checkChoice("method", options.method ?? "auto", METHODS);
  if (options.penalty && method !== "auto") throw new InputError("penalty", 'applies only to method "auto"');
  const guarded = guardedLoss(loss);
  const [start, weights] = (["x0", "weights"] as const).map((name) =>
    toOptionalVector(name, options[name], loss.dimension, `the loss has dimension ${loss.dimension}`),
  );
  const negative = weights?.findIndex((weight) => weight < 0) ?? -1;
  if (weights && negative >= 0) checkNonNegative(`weights[${negative}]`, weights[negative]);
  const first = start ?? new Float64Array(loss.dimension);
  // The library's own losses are finite at zero, and their gradients need no check.
  const firstValue = modelOf(loss)?.rows && !start ? 0 : guarded.value(first);
  if (firstValue === Infinity)
    throw new InputError(
      "x0",
      `must be a point where the loss is finite${start ? "" : ", which zero is not"}`,
    );
  const terms = new Terms(checkedPenalty(options), weights ?? zerosLike(first).fill(1));
  const check = modelOf(loss) ? () => {} : (x: Vector) => checkGradient(guarded, x, firstValue);
  check(first);

  // A wrong term can vanish at the start, so the loss is checked again whenever the iteration count has doubled.
  const budget = new WatchedBudget(options, (x) => {
    check(x);
    if (method !== "auto") checkLipschitz(guarded, first, x);
  });

  const settings = { p, lambda, weights, start, tolerance: options.tolerance };
  const posed = pose(loss, guarded, terms, first);
  if (method === "auto" && terms.costs.includes(0))
    budget.present = (z) => posed.restore(z).subarray(0, z.length);
  const fit =
    method === "auto"
      ? penalisedFit(posed, settings, budget)
      : fitByApg(method, guarded, settings, posed, budget);
  const x = fit.x.slice(0, loss.dimension);
  check(x);
  const value = posed.lossAt(fit.x);
  if (posed.engine instanceof ProximalNewton) posed.engine.discard();
  return presented(
    {
      x,
      support: supportOf(x),
      loss: value,
      objective: value + terms.total(x, lambda),
      ...conclude(budget, fit.finished, fit.certificate, fit.tolerance),
    },
    loss,
  );
}
