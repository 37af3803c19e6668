/** The best model with given modes and structure, judged by the error of its own simulation. */
import { solveTriangle } from "../../../linalg/factor/running-triangle.js";
import { addScaled, type Vector } from "../../../linalg/vector.js";
import { type Modes, orthonormal, radiusOf, within } from "./modes.js";
import { type Noise, noiseOf } from "./noise.js";
import { observe } from "./observe.js";
import { type Group, type Rows, regress, widthOf } from "./regressors.js";
import {
  delayedInputs,
  freeSamples,
  parametersOf,
  type Signals,
  type Structure,
  samplesOf,
  totalDelay,
} from "./structure.js";
import { lossOf, meanSquare, surpriseOf, type Weighing, weightsOf } from "./weighing.js";

/** A stable mode loses at least this share over the record: so little that it can stand for an integrator. */
const LEAST_DECAY = 1e-5;
/** No mode may grow by more over the record, so that squares stay in range. */
const MOST_GROWTH = 1e40;

export interface Problem {
  readonly signals: Signals;
  readonly structure: Structure;
  readonly stable: boolean;
  /** The noise by which each output's error is whitened. By default it is estimated, so that a slow drift does not decide the fit. */
  readonly noises?: readonly Noise[];
  /** 0 for a sample that is held out. */
  readonly mask?: Uint8Array;
}

/** What is compared when a model is chosen. */
export interface Candidate extends Weighing {
  /** The output less the simulation, for each output. */
  readonly residuals: readonly Vector[];
  /** Their mean squares. */
  readonly errors: readonly number[];
  readonly parameters: number;
  /** With those of the dead times. */
  readonly states: number;
  /** The largest modulus of a pole. */
  readonly radius: number;
}

export interface OutputFit extends Candidate {
  readonly problem: Problem;
  readonly modes: Modes;
  /** For each input, its columns of B and D. */
  readonly gains: readonly { readonly B: Vector; readonly D: Vector }[];
  /** Those of each of `groupsOf`. */
  readonly coefficients: readonly Vector[];
  readonly loss: number;
}

export const stableRadius = (signals: Signals): number => 1 - LEAST_DECAY / samplesOf(signals);

/** The signals in which the output is linear: the inputs into the states, then into the outputs, then the rest. */
export function groupsOf({ signals, structure }: Problem, radius: number): Group[] {
  const { offset, state } = structure.beginning;
  const inputs = delayedInputs(signals, structure);
  const groups: Group[] = [
    ...inputs.map((signal) => ({ into: "states" as const, signal })),
    ...inputs.filter((_, j) => structure.direct[j]).map((signal) => ({ into: "outputs" as const, signal })),
  ];
  const ones = new Float64Array(offset ? samplesOf(signals) : 0).fill(1);
  if (offset) groups.push({ into: "outputs", signal: ones });
  if (state !== "rest") groups.push({ into: "initial state" });
  // An integrator turns an input's offset into a ramp. In any other mode, the two groups above cover it.
  if (offset && state !== "rest" && (1 - radius) * ones.length < 1)
    groups.push({ into: "states", signal: ones });
  return groups;
}

/**
 * Linear least squares for all but the modes. Undefined if they grow beyond what can be computed.
 * @param like A similar fit, whose noise weighs the errors.
 */
export function fitOutputs(problem: Problem, given: Modes, like: Weighing): OutputFit | undefined {
  const { signals, structure, stable, mask } = problem;
  const [count, first] = [samplesOf(signals), freeSamples(structure)];
  const bounded = stable ? within(given, stableRadius(signals)) : given;
  if (!stable && !(radiusOf(bounded.A) ** count < MOST_GROWTH)) return undefined;
  const modes = orthonormal(bounded, count);
  const radius = radiusOf(modes.A);
  if (!(radius < (stable ? 1 : Infinity))) return undefined;

  const groups = groupsOf(problem, radius);
  const residuals = signals.outputs.map((output, o) => {
    const [target, zero] = [output.slice(), structure.beginning.offset ? 0 : signals.outputZeros[o]];
    for (let t = 0; t < count; t++) target[t] -= zero;
    return target;
  });
  const rows: Rows = {
    targets: residuals,
    weights: weightsOf(like.surprises),
    noises: like.noises,
    first,
    mask,
  };
  const R = regress(modes, groups, rows);
  const solution = solveTriangle(R, R.column(R.rows - 1), R.rows - 1);
  let at = 0;
  const coefficients = groups.map((group) => {
    at += widthOf(group, modes);
    return solution.subarray(at - widthOf(group, modes), at);
  });

  const seen = observe(modes.A, modes.C, groups, coefficients, [first, count]);
  for (const [o, residual] of residuals.entries()) {
    addScaled(-1, seen[o], residual);
    for (const [g, group] of groups.entries())
      if (group.into === "outputs") addScaled(-coefficients[g][o], group.signal, residual);
    residual.fill(0, 0, first);
  }
  const own = residuals.map((residual) => meanSquare(residual, mask));
  const noises = problem.noises ?? residuals.map((residual) => noiseOf(residual.subarray(first)));
  const surprises = residuals.map((residual, o) => surpriseOf(residual, noises[o], first, mask));
  const loss = lossOf(surprises);
  if (!Number.isFinite(loss)) return undefined;
  let direct = signals.inputs.length;
  const gains = structure.direct.map((isDirect, j) => ({
    B: coefficients[j],
    D: isDirect ? coefficients[direct++] : new Float64Array(own.length),
  }));
  const order = modes.A.rows;
  const size = {
    parameters: parametersOf(structure, order, own.length),
    states: order + totalDelay(structure),
  };
  return {
    problem,
    modes,
    gains,
    coefficients,
    residuals,
    errors: own,
    noises,
    surprises,
    loss,
    radius,
    ...size,
  };
}
