import { conclude, type Ending, missedBound } from "../core/certificate.js";
import { Budget, type RunOptions } from "../core/driver.js";
import { InputError, NumericalError, unreachableEpsilon } from "../core/errors.js";
import { allowedResidual } from "../core/feasibility.js";
import {
  checkBoolean,
  checkChoice,
  checkExponent,
  checkInteger,
  checkLength,
  checkNonNegative,
  checkOptions,
} from "../core/validate.js";
import { convolve } from "../linalg/convolution.js";
import { singularValues } from "../linalg/factor/svd.js";
import { hankelMatrix } from "../linalg/hankel.js";
import { toOptionalVector, toVector, type VectorInput } from "../linalg/input.js";
import { distance, lpSum, norm, type Vector } from "../linalg/vector.js";
import { ADMM_ITERATIONS } from "../solvers/papers/ashour/settings.js";
import { chooseEpsilon, searchOn } from "../solvers/systems/auto.js";
import {
  delayLine,
  fitByHankelAdmm,
  fitByNuclearNorm,
  NUCLEAR_ITERATIONS,
  type Outcome,
} from "../solvers/systems/by-hankel.js";
import { dynamicsOf, modulus, polesOf } from "../solvers/systems/pole-cascade.js";
import { CompressedRecord, checkExcitation, normalised } from "../solvers/systems/record.js";
import { type SystemModel, systemModel } from "./models/system.js";
import { presented } from "./presentation/presented.js";
import type { MethodOptions } from "./problems/method-options.js";
import { checkMethodOptions, METHOD_OPTIONS } from "./problems/method-options.js";

/** Sleem's. A longer response holds slower modes, and needs more samples. */
const DEFAULT_LENGTH = 40;

export interface IdentifyOptions extends MethodOptions {
  /** The samples of the impulse response, h₀ included; by default 40, or as many as y has. */
  length?: number;
  /** In (0, 1]; ½ by default. At 1, `"auto"` returns the least nuclear norm; below, it seeks the lowest order. */
  p?: number;
  /** The bound on ‖y − h∗u‖₂, absolute and unsquared; 0 by default. `"auto"` chooses it on held-out samples. */
  epsilon?: number | "auto";
  /** Subtract the means of u and y first. */
  removeOffset?: boolean;
  /** Admit only stable systems, even at a higher order. */
  stable?: boolean;
  /** An impulse response: where `"admm"` starts; for `"auto"`, one more to realise. */
  x0?: VectorInput;
}

export interface IdentifyResult extends SystemModel, Ending {
  /** ‖y − h∗u‖₂, without the offsets. */
  residual: number;
  /** The bound, as given or as chosen. */
  epsilon: number;
  /** Σσᵖ over the leading `order` singular values of the Hankel matrix. */
  objective: number;
}

function readRecord(u: VectorInput, y: VectorInput, options: IdentifyOptions) {
  const [inputs, outputs] = [toVector("u", u), toVector("y", y)];
  if (inputs.length === 0) throw new InputError("u", "has no samples");
  const length = checkInteger("length", options.length ?? Math.min(DEFAULT_LENGTH, inputs.length), 1);
  const full = inputs.length + length - 1;
  if (outputs.length !== full) {
    checkLength(
      "y",
      outputs.length,
      inputs.length,
      `u has ${inputs.length} samples, and the full convolution ${full}`,
    );
  }
  const removeOffset = checkBoolean("removeOffset", options.removeOffset);
  const input = normalised(inputs, removeOffset);
  checkExcitation(input);
  const output = normalised(outputs, removeOffset);
  const gain = output.unit / input.unit;
  if (!(gain > 0 && gain < Infinity))
    throw new NumericalError("y", "its ratio to u is outside a double's range");
  return { input, output, length, gain };
}

function schattenSum(h: Vector, order: number, p: number): number {
  return order === 0 ? 0 : lpSum(singularValues(hankelMatrix(h.subarray(1))).subarray(0, order), p);
}

/** The system of lowest order whose impulse response h, of `length` samples, meets ‖y − h∗u‖₂ ≤ ε. */
export function identify(u: VectorInput, y: VectorInput, options: IdentifyOptions = {}): IdentifyResult {
  checkOptions(options, ["length", "epsilon", "removeOffset", "stable", ...METHOD_OPTIONS]);
  const { epsilon: bound = 0, rho, seed = 0, tolerance, onIteration, timeLimit = Infinity } = options;
  const p = checkExponent(options.p);
  if (typeof bound === "string") checkChoice("epsilon", bound, ["auto"]);
  else checkNonNegative("epsilon", bound);
  const method = checkMethodOptions(options);
  const nuclear = method === "auto" && p === 1;
  const stable = checkBoolean("stable", options.stable);
  if (stable && nuclear) throw new InputError("stable", "does not apply to the nuclear norm (p = 1)");
  const { input, output, length, gain } = readRecord(u, y, options);
  const x0 = toOptionalVector("x0", options.x0, length, `length is ${length}`);

  const began = performance.now();
  const finishing = () =>
    new Budget({ timeLimit: Math.max(0, timeLimit - (performance.now() - began) / 1000) });
  const report: RunOptions["onIteration"] =
    typeof onIteration === "function"
      ? (info) => onIteration({ ...info, x: record.response(info.x).map((h) => gain * h) })
      : onIteration;
  const limit = method === "admm" ? ADMM_ITERATIONS.general : nuclear ? NUCLEAR_ITERATIONS : Infinity;
  const budget = new Budget({ ...options, onIteration: report }, limit);
  const record = new CompressedRecord(input.values, output.values, length);

  const direct = method === "auto" && !nuclear;
  const settings = {
    seed,
    stable,
    tolerance: direct ? tolerance : undefined,
    start: x0?.subarray(1).map((h) => h / gain),
  };
  const { epsilon, search } =
    bound === "auto"
      ? chooseEpsilon(input.values, output.values, record, settings, direct ? budget : finishing())
      : { epsilon: bound / output.unit, search: undefined };
  const allowed = allowedResidual(epsilon, norm(output.values));
  if (record.leastError > allowed)
    throw unreachableEpsilon(Number(bound), output.unit * record.leastError, "residual");

  function solve(): Outcome {
    if (norm(record.b) <= allowed)
      return { fit: delayLine(record, new Float64Array(length - 1)), finished: true };
    const problem = { record, epsilon, allowed, tolerance, finishing };
    if (nuclear) return fitByNuclearNorm(problem, budget);
    if (method === "admm") return fitByHankelAdmm(problem, { ...settings, p, rho, gain }, budget);
    const fit = (search ?? searchOn(record, epsilon, settings, budget)).lowest(allowed);
    return { fit, finished: budget.interruption === undefined };
  }
  const { fit = delayLine(record, record.smallestWithin(epsilon)), finished, certificate } = solve();
  if (!finished) budget.remains();

  const model = systemModel({
    stateSpace: {
      ...dynamicsOf(fit.sections),
      C: Array.from(fit.weights, (weight) => gain * weight),
      D: gain * record.response(fit.x)[0],
    },
    poles: polesOf(fit.sections).sort((a, b) => modulus(b) - modulus(a)),
    length,
    inputOffset: input.offset,
    outputOffset: output.offset,
  });
  // The status rests on the returned response and the whole record, not on the compressed problem.
  const response = model.impulseResponse.map((h) => h / gain);
  const error = distance(convolve(response, input.values, output.values.length), output.values);
  return presented({
    ...model,
    residual: output.unit * error,
    epsilon: bound === "auto" ? output.unit * epsilon : bound,
    objective: schattenSum(model.impulseResponse, model.order, p),
    ...conclude(budget, finished, {
      // Below p = 1 the goal is the order, which no small step changes. So only the bound is left to check.
      ...(certificate ?? { optimality: Math.max(0, 1 - allowed / error) || 0, convex: false }),
      fault: missedBound(output.unit * error, output.unit * allowed),
    }),
  });
}
