import type { Ending } from "../core/driver.js";
import { Budget, type Iterate, RUN_OPTIONS, type RunOptions } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkChoice, checkExponent, checkNonNegative, checkOptions } from "../core/validate.js";
import { toOptionalVector, type VectorInput } from "../linalg/input.js";
import { Design } from "../linalg/pinned/design.js";
import { supportOf, type Vector, zerosLike } from "../linalg/vector.js";
import { checkGradient, checkLipschitz, guardedLoss } from "../losses/check.js";
import { systemOf } from "../losses/least-squares.js";
import type { SmoothLoss } from "../losses/smooth-loss.js";
import { checkedPenalty } from "../penalties/check.js";
import type { Penalty } from "../penalties/penalty.js";
import { Terms } from "../penalties/terms.js";
import { leastSquaresEngine, penalisedFit } from "../solvers/penalised/auto.js";
import type { Engine } from "../solvers/penalised/engine.js";
import { SmoothGradient } from "../solvers/penalised/smooth-gradient.js";
import { type NamedColumns, presented } from "./presentation/presented.js";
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
    if (count >= 4 && Number.isInteger(Math.log2(count))) this.inspect(iterate.x);
    return super.spend(iterate);
  }
}

/** Least squares has faster engines than a loss known only by its gradient. */
function engineFor(loss: SmoothLoss, guarded: SmoothLoss, terms: Terms, start: Vector): Engine {
  const system = systemOf(loss);
  if (system) return leastSquaresEngine(new Design(system.A, system.b, false), terms);
  const zero = zerosLike(start);
  return new SmoothGradient(guarded, terms, guarded.value(zero) < Infinity ? zero : start);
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
  for (const [j, weight] of weights?.entries() ?? []) checkNonNegative(`weights[${j}]`, weight);
  const first = start ?? new Float64Array(loss.dimension);
  const firstValue = guarded.value(first);
  if (firstValue === Infinity)
    throw new InputError(
      "x0",
      `must be a point where the loss is finite${start ? "" : ", which zero is not"}`,
    );
  const terms = new Terms(checkedPenalty(options), weights ?? zerosLike(first).fill(1));
  const check = systemOf(loss) ? () => {} : (x: Vector) => checkGradient(guarded, x, firstValue);
  check(first);

  // A wrong term can vanish at the start, so the loss is checked again whenever the iteration count has doubled.
  const budget = new WatchedBudget(options, (x) => {
    check(x);
    if (method !== "auto") checkLipschitz(guarded, first, x);
  });

  const settings = { p, lambda, weights, start, tolerance: options.tolerance };
  const { x, finished } =
    method === "auto"
      ? penalisedFit(engineFor(loss, guarded, terms, first), settings, budget)
      : fitByApg(method, guarded, settings, budget);
  check(x);
  const value = guarded.value(x);
  return presented(
    {
      x,
      support: supportOf(x),
      loss: value,
      objective: value + terms.total(x, lambda),
      ...budget.ending(finished),
    },
    loss,
  );
}
