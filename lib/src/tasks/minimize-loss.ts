import { Budget, type Iterate, RUN_OPTIONS, type RunOptions, type Status } from "../core/driver.js";
import { InputError } from "../core/errors.js";
import { checkChoice, checkExponent, checkLength, checkNonNegative, checkOptions } from "../core/validate.js";
import { toVector, type VectorInput } from "../linalg/input.js";
import { supportOf, type Vector } from "../linalg/vector.js";
import { checkGradient, checkLipschitz, guardedLoss } from "../losses/check.js";
import type { SmoothLoss } from "../losses/index.js";
import { searchLoss } from "../solvers/penalised/loss-search.js";
import { penaltyAt } from "../solvers/shared/proximal-step.js";
import { type NamedColumns, presented } from "./presentation/presented.js";
import { fitAsPublished } from "./published/apg.js";

const METHODS = ["auto", "apg", "fista"] as const;
const MAX_ITERATIONS = 100_000;
export interface MinimizeLossOptions extends RunOptions {
  /** In (0, 1]; ½ by default. */
  p?: number;
  /** The weight of the penalty, 0 or more. */
  lambda: number;
  method?: (typeof METHODS)[number];
  /** Each entry's share of the penalty, 1 by default; 0 leaves an entry free. */
  weights?: VectorInput;
  /** Where a published method starts; for `"auto"`, one more point to descend from. */
  x0?: VectorInput;
}

export interface MinimizeLossResult extends NamedColumns {
  x: Float64Array;
  support: number[];
  /** The loss alone at `x`. */
  loss: number;
  /** loss + λΣwⱼ|xⱼ|ᵖ */
  objective: number;
  status: Status;
  iterations: number;
}

/** Shows `inspect` the iterates numbered 4, 8, 16 and so on. */
class WatchedBudget extends Budget {
  constructor(
    options: RunOptions,
    private readonly inspect: (x: Vector) => void,
  ) {
    super(options, MAX_ITERATIONS);
  }

  override spend(iterate: Iterate): boolean {
    const count = this.iterations + 1;
    if (count >= 4 && Number.isInteger(Math.log2(count))) this.inspect(iterate.x);
    return super.spend(iterate);
  }
}

function optionalVector(name: string, input: VectorInput | undefined, dimension: number): Vector | undefined {
  if (input === undefined) return undefined;
  const vector = toVector(name, input);
  checkLength(name, vector.length, dimension, `the loss has dimension ${dimension}`);
  return vector;
}

/** min loss(x) + λΣwⱼ|xⱼ|ᵖ for any smooth loss. */
export function minimizeLoss(loss: SmoothLoss, options: MinimizeLossOptions): MinimizeLossResult {
  checkOptions(options, ["p", "lambda", "method", "weights", "x0", ...RUN_OPTIONS]);
  const p = checkExponent(options.p);
  const lambda = checkNonNegative("lambda", options.lambda);
  const method = checkChoice("method", options.method ?? "auto", METHODS);
  const guarded = guardedLoss(loss);
  const start = optionalVector("x0", options.x0, loss.dimension);
  const weights = optionalVector("weights", options.weights, loss.dimension);
  for (const [j, weight] of weights?.entries() ?? []) checkNonNegative(`weights[${j}]`, weight);
  const first = start ?? new Float64Array(loss.dimension);
  const firstValue = guarded.value(first);
  if (firstValue === Infinity)
    throw new InputError(
      "x0",
      `must be a point where the loss is finite${start ? "" : ", which zero is not"}`,
    );
  checkGradient(guarded, first, firstValue);

  // A wrong term can vanish at the start, so the loss is checked again whenever the iteration count has doubled.
  const budget = new WatchedBudget(options, (x) => {
    checkGradient(guarded, x, firstValue);
    if (method !== "auto") checkLipschitz(guarded, first, x);
  });

  const settings = { p, lambda, weights, start, tolerance: options.tolerance };
  const { x, finished } =
    method === "auto"
      ? searchLoss(guarded, settings, budget)
      : fitAsPublished(method, guarded, settings, budget);
  checkGradient(guarded, x, firstValue);
  const value = guarded.value(x);
  return presented(
    {
      x,
      support: supportOf(x),
      loss: value,
      objective: value + penaltyAt(x, settings),
      status: budget.status(finished),
      iterations: budget.iterations,
    },
    loss,
  );
}
