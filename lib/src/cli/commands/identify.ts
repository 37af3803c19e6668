import { InfeasibleError } from "../../core/errors.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { FEWEST_SAMPLES } from "../../solvers/systems/auto.js";
import { identify } from "../../tasks/identify.js";
import type { IdentifyOptions } from "../../tasks/identifying/options.js";
import type { IdentifyResult, MultichannelResult } from "../../tasks/identifying/result.js";
import type { Invocation, Report } from "../invocation.js";
import { type Labelled, modelWriter } from "../outputs.js";
import { readRecord, type SystemRecord } from "../record.js";
import { abridged, counted, short } from "../text.js";

type Result = IdentifyResult | MultichannelResult;

export const unreachableHint = (): string[] => [
  "Give a larger --epsilon, or --epsilon auto. A record with an offset also needs --remove-offset.",
];

/** Without a bound, an exact fit is tried first. */
function solve({ u, y }: SystemRecord, { options, onIteration, warn }: Invocation): Result {
  const given: IdentifyOptions = { ...options, onIteration };
  try {
    return identify(u, y, given);
  } catch (error) {
    if (!(error instanceof InfeasibleError) || given.epsilon !== undefined || y.rows < FEWEST_SAMPLES)
      throw error;
    // A constant input can only be a step from zero.
    const { removeOffset = u.data.some((sample) => sample !== u.data[0]) } = given;
    warn(
      `no --epsilon was given, and 0 is unreachable; going on with --epsilon auto${removeOffset ? " --remove-offset" : ""}`,
    );
    return identify(u, y, { ...given, epsilon: "auto", removeOffset });
  }
}

function channelNames({ u, y, names }: SystemRecord): string[][] {
  const numbered = (role: string, count: number): string[] =>
    Array.from({ length: count }, (_, j) => `${role} ${j + 1}`);
  return [names.features ?? numbered("input", u.columns), names.targets ?? numbered("output", y.columns)];
}

function summaryOf(result: Result, record: SystemRecord): string[] {
  const { order, poles, stable, residual, epsilon, simulationResidual, status } = result;
  const { u, y, names } = record;
  const [inputs, outputs] = channelNames(record);
  const to = names.target ?? (names.targets ? abridged(names.targets) : counted(y.columns, "output"));
  const from = names.features ? abridged(names.features) : counted(u.columns, "input");
  const atZero = poles.filter(({ real, imaginary }) => real === 0 && imaginary === 0).length;
  const shown = poles
    .slice(0, poles.length - atZero)
    .filter(({ imaginary }) => imaginary >= 0)
    .map(({ real, imaginary }) => (imaginary === 0 ? short(real) : `${short(real)} ± ${short(imaginary)}i`));
  const fitOf = (fit: number, heldOut?: number): string =>
    `fit ${fit > -1e3 ? fit.toFixed(1) : short(fit)}%${heldOut === undefined ? "" : `, held out ${heldOut.toFixed(1)}%`}`;
  const fits =
    "fits" in result
      ? outputs.map((name, o) => {
          const delays = inputs.map((input, j) => `${result.delays[o][j]} from ${input}`);
          return `${name}: ${fitOf(result.fits[o], result.heldOutFits?.[o])}; delay ${abridged(delays)}`;
        })
      : [`${fitOf(result.fit, result.heldOutFit)}; delay ${counted(result.delay, "sample")}`];
  const [before, after] =
    "fits" in result
      ? [result.inputOffsets, result.outputOffsets]
      : [[result.inputOffset], [result.outputOffset]];
  return [
    `Order ${order}${names.features || "fits" in result ? ` from ${from} to ${to}` : ""}, on ${u.rows} samples: ${status}`,
    `poles ${abridged([...shown, ...(atZero > 0 ? [`${atZero} at 0`] : [])]) || "none"} (${stable ? "stable" : "unstable"})`,
    `residual ${short(residual)}, epsilon ${short(epsilon)}${simulationResidual === residual ? "" : `, simulation's residual ${short(simulationResidual)}`}`,
    ...fits,
    ...([...before, ...after].some(Boolean)
      ? [`offsets: input ${abridged(before.map(short))}; output ${abridged(after.map(short))}`]
      : []),
  ];
}

/** A column for each pair of an input and an output. */
function responseTable(result: Result, record: SystemRecord): Labelled {
  if (!("fits" in result)) return { values: new DenseMatrix(result.length, 1, result.impulseResponse) };
  const [[inputs, outputs], responses] = [channelNames(record), result.impulseResponses.flat()];
  return {
    values: DenseMatrix.from(result.length, responses.length, (k, j) => responses[j][k]),
    header: outputs.flatMap((output) => inputs.map((input) => `${input} to ${output}`)),
  };
}

export function run(invocation: Invocation): Report {
  const { files, aliases, warn } = invocation;
  const record = readRecord(invocation);
  Object.assign(aliases, { u: `${files[0]}, the input`, y: `${files.at(-1)}, the output` });
  const result = solve(record, invocation);
  for (const note of result.notes) warn(note);
  return {
    fields: { ...result, ...record.names },
    summary: summaryOf(result, record),
    write: modelWriter(result, record, () => responseTable(result, record)),
  };
}
