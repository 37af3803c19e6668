/** The paper's problem: the lowest order whose truncated impulse response meets a bound. */
import { conclude, missedBound } from "../../core/certificate.js";
import { Budget, type RunOptions } from "../../core/driver.js";
import { NumericalError, unreachableEpsilon } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import { checkExponent } from "../../core/validate.js";
import { convolve } from "../../linalg/convolution.js";
import { toOptionalVector } from "../../linalg/input.js";
import { distance, norm, type Vector } from "../../linalg/vector.js";
import { ADMM_ITERATIONS } from "../../solvers/papers/ashour/settings.js";
import { chooseEpsilon, searchOn } from "../../solvers/systems/auto.js";
import {
  delayLine,
  fitByHankelAdmm,
  fitByNuclearNorm,
  NUCLEAR_ITERATIONS,
  type Outcome,
} from "../../solvers/systems/by-hankel.js";
import { dynamicsOf, modulus, polesOf } from "../../solvers/systems/pole-cascade.js";
import { CompressedRecord, checkExcitation, normalised } from "../../solvers/systems/record.js";
import { simulateSystem, systemModel } from "../models/system.js";
import { checkSamples, paddedTo } from "./channels.js";
import { overfitNotes, partingNotes } from "./notes.js";
import { DEFAULT_LENGTH, type IdentifyOptions } from "./options.js";
import { delayOf, type IdentifyResult, percentFit, schattenSum, simulationError } from "./result.js";

/** A simulation that misses by less than this share of the output is as good as exact. */
const EXACT_SHARE = 1e-3;
/** To see whether a longer response would help, one of at most this length is tried, on at most this many samples. */
const [PROBED_LENGTH, PROBED_SAMPLES] = [400, 4000];

function readRecord(inputs: Vector, outputs: Vector, options: IdentifyOptions) {
  const { length = Math.min(DEFAULT_LENGTH, inputs.length), removeOffset = false } = options;
  checkSamples(inputs.length, outputs.length, length);
  const input = normalised(inputs, removeOffset);
  checkExcitation(input);
  const output = normalised(outputs, removeOffset);
  const gain = output.unit / input.unit;
  if (!(gain > 0 && gain < Infinity))
    throw new NumericalError("y", "its ratio to u is outside a double's range");
  return { input, output, length, gain };
}

/** Whether a longer response lowers the error by clearly more than its free samples would by chance. */
function isTooShort(u: Vector, y: Vector, length: number): boolean {
  const samples = Math.min(y.length, PROBED_SAMPLES);
  const longest = Math.min(Math.max(PROBED_LENGTH, 2 * length), Math.floor(0.8 * samples));
  if (longest <= length) return false;
  const variance = (each: number): number =>
    new CompressedRecord(u, y.subarray(0, samples), each).leastError ** 2 / (samples - each);
  const now = variance(length);
  return [Math.min(2 * length, longest), longest].some(
    (longer) => variance(longer) * (1.1 + 4 / Math.sqrt(samples - longer)) < now,
  );
}

export function fitWithinBound(u: Vector, y: Vector, options: IdentifyOptions): IdentifyResult {
  const {
    epsilon: bound = 0,
    method = "auto",
    stable = false,
    rho,
    seed = 0,
    tolerance,
    onIteration,
    timeLimit = Infinity,
  } = options;
  const p = checkExponent(options.p);
  const nuclear = method === "auto" && p === 1;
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
  const epsilon =
    bound === "auto"
      ? chooseEpsilon(input.values, output.values, record, settings, finishing())
      : bound / output.unit;
  const allowed = allowedResidual(epsilon, norm(output.values));
  if (record.leastError > allowed) {
    const error = unreachableEpsilon(Number(bound), output.unit * record.leastError, "residual");
    if (isTooShort(input.values, output.values, length))
      error.message += ` with length ${length}. The response lasts longer: raise length, or set the option epsilon to "auto", which needs none`;
    else if (options.epsilon === undefined)
      error.message += '. For a record with noise, set the option epsilon to "auto"';
    throw error;
  }

  function solve(): Outcome {
    if (norm(record.b) <= allowed)
      return { fit: delayLine(record, new Float64Array(length - 1)), finished: true };
    const problem = { record, epsilon, allowed, tolerance, finishing };
    if (nuclear) return fitByNuclearNorm(problem, budget);
    if (method === "admm") return fitByHankelAdmm(problem, { ...settings, p, rho, gain }, budget);
    const fit = searchOn(record, epsilon, settings, budget).lowest(allowed);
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
  const simulated = model.simulate(paddedTo(y.length, u, input.offset));
  const [residual, simulationResidual] = [output.unit * error, simulationError([y], [simulated])];
  return {
    ...model,
    initialState: new Float64Array(model.order),
    delay: delayOf(model.impulseResponse.subarray(0, model.order + 1), u, residual),
    simulateFrom: (state, inputs) => simulateSystem(model, inputs, state),
    residual,
    simulationResidual,
    fit: percentFit(y, simulated),
    notes: partingNotes(
      residual,
      simulationResidual,
      EXACT_SHARE * output.unit * norm(output.values),
      length,
    ).concat(overfitNotes(model.order, y.length)),
    epsilon: bound === "auto" ? output.unit * epsilon : bound,
    objective: schattenSum(model.impulseResponse, model.order, p),
    ...conclude(budget, finished, {
      // Below p = 1 the goal is the order, which no small step changes. So only the bound is left to check.
      ...(certificate ?? { optimality: Math.max(0, 1 - allowed / error) || 0, convex: false }),
      fault: missedBound(residual, output.unit * allowed),
    }),
  };
}
