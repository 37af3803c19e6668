import { checkExponent } from "../core/validate.js";
import { columnNames, isFrame, selectByName } from "../linalg/frames.js";
import type { VectorInput } from "../linalg/input.js";
import type { Vector } from "../linalg/vector.js";
import { fitWithinBound } from "./identifying/bounded.js";
import { channelsOf } from "./identifying/channels.js";
import { type IdentifyOptions, isBySimulation } from "./identifying/options.js";
import { type IdentifyResult, type MultichannelResult, schattenSum } from "./identifying/result.js";
import { fitBySimulation } from "./identifying/simulated.js";
import { simulateSystem, systemModel } from "./models/system.js";
import { presented } from "./presentation/presented.js";

function asSingle(result: MultichannelResult, p: number): IdentifyResult {
  const { stateSpace, inputOffsets, outputOffsets, impulseResponses, delays, fits, heldOutFits, ...shared } =
    result;
  const { A, B, C, D } = stateSpace;
  const model = systemModel({
    ...shared,
    stateSpace: { A, B: B.flat(), C: C[0], D: D[0][0] },
    inputOffset: inputOffsets[0],
    outputOffset: outputOffsets[0],
  });
  return {
    ...shared,
    ...model,
    delay: delays[0][0],
    objective: schattenSum(model.impulseResponse, model.order, p),
    simulateFrom: (state, u) => simulateSystem(model, u, state),
  };
}

function ofChannels(
  U: VectorInput,
  Y: VectorInput,
  [inputs, outputs]: Vector[][],
  options: IdentifyOptions,
): MultichannelResult {
  isBySimulation(options, true);
  const [features, targets] = [columnNames(U), columnNames(Y)];
  const result = fitBySimulation(inputs, outputs, options, { inputs: features, outputs: targets });
  const { simulateFrom } = result;
  if (features && isFrame(U))
    result.simulateFrom = (state, data) => simulateFrom(state, selectByName(data, features));
  presented(result, U);
  const names = { ...(features && { features: [...features] }), ...(targets && { targets: [...targets] }) };
  // What `saveModel` writes.
  return Object.defineProperty(result, "names", { value: names, configurable: true, writable: true });
}

/**
 * The linear system of lowest order that explains a record. With a numeric ε, its impulse response h of `length` samples
 * meets ‖y − h∗u‖₂ ≤ ε. With `epsilon: "auto"` or an `order`, it is fitted by the error of its own simulation.
 * It takes several inputs and outputs too, though only `identifyChannels` is typed for the result.
 */
export function identify(u: VectorInput, y: VectorInput, options: IdentifyOptions = {}): IdentifyResult {
  const [inputs, outputs] = [channelsOf("u", u), channelsOf("y", y)];
  if (inputs.length > 1 || outputs.length > 1)
    return ofChannels(u, y, [inputs, outputs], options) as unknown as IdentifyResult;
  return presented(
    isBySimulation(options, false)
      ? asSingle(fitBySimulation(inputs, outputs, options), checkExponent(options.p))
      : fitWithinBound(inputs[0], outputs[0], options),
  );
}

/** `identify` for matrices with a row for each sample and a column for each channel, even if there is only one. */
export function identifyChannels(
  U: VectorInput,
  Y: VectorInput,
  options: IdentifyOptions = {},
): MultichannelResult {
  return ofChannels(U, Y, [channelsOf("u", U), channelsOf("y", Y)], options);
}
