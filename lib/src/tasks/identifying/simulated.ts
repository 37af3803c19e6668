/** The fit by simulation, for any number of inputs and outputs. */
import { conclude } from "../../core/certificate.js";
import { Budget } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { allowedResidual } from "../../core/feasibility.js";
import { Random } from "../../core/random.js";
import { brief } from "../../display/summary.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { toOptionalVector } from "../../linalg/input.js";
import { norm, type Vector } from "../../linalg/vector.js";
import { FIT_TOLERANCE } from "../../solvers/systems/auto.js";
import { dynamicsOf, sectionsOf } from "../../solvers/systems/pole-cascade.js";
import { realiser } from "../../solvers/systems/realisation.js";
import { normalised } from "../../solvers/systems/record.js";
import { assemble } from "../../solvers/systems/simulation/assembly.js";
import {
  choosePlant,
  type Plant,
  plantOf,
  plantOfOrder,
  plantsUpTo,
  polished,
} from "../../solvers/systems/simulation/auto.js";
import type { Settings } from "../../solvers/systems/simulation/fitter.js";
import { heldOutErrors } from "../../solvers/systems/simulation/held-out.js";
import { stationarityOf } from "../../solvers/systems/simulation/refine.js";
import { freeSamples } from "../../solvers/systems/simulation/structure.js";
import { impulseResponsesOf } from "../../solvers/systems/state-space.js";
import { simulateChannels, simulateMatrix } from "../models/multichannel.js";
import { checkSamples, paddedTo, type ScaledRecord, scaledRecord } from "./channels.js";
import { fitNotes, inputNotes, poleNotes } from "./notes.js";
import { DEFAULT_LENGTH, type IdentifyOptions } from "./options.js";
import { delayOf, type MultichannelResult, misfit, percentFit, simulationError } from "./result.js";
import { inUnits, modelOf } from "./units.js";

const FINAL_STEPS = 200;
/** The returned model may miss the solver's error by this factor, plus this share of the output's spread. */
const [DRIFT, DRIFT_SHARE] = [1.1, 1e-4];

export interface ChannelNames {
  readonly inputs?: readonly string[];
  readonly outputs?: readonly string[];
}

/** The poles that realise a caller's impulse response. */
function hintOf(response: Vector | undefined): Settings["hint"] {
  if (!response || response.length < 2) return undefined;
  const realise = realiser(response.subarray(1));
  return (order) => {
    if (order > response.length >> 1) return undefined;
    const { A, B } = dynamicsOf(sectionsOf(realise(order), response.length));
    if (B.length !== order) return undefined;
    return {
      A: DenseMatrix.from(order, order, (i, j) => A[j][i]),
      C: new DenseMatrix(1, order, Float64Array.from(B)),
    };
  };
}

function settingsOf(record: ScaledRecord, options: IdentifyOptions, length: number): Settings {
  const { seed = 0, stable = false, onIteration } = options;
  const none = new Float64Array(0);
  return {
    budget: new Budget(options),
    random: new Random(seed),
    stable,
    hint: hintOf(toOptionalVector("x0", options.x0, length, `length is ${length}`)),
    show(fit) {
      if (!onIteration) return none;
      const outputs = record.outputs.filter(({ values }) =>
        fit.problem.signals.outputs.some(({ buffer }) => buffer === values.buffer),
      );
      const system = inUnits(assemble(plantOf([fit])).system, { ...record, outputs });
      return Float64Array.from(
        impulseResponsesOf(system, length)
          .flat()
          .flatMap((h) => [...h]),
      );
    },
  };
}

function checkOrder(order: number, { used, outputs }: ScaledRecord): void {
  const [m, p, samples] = [used.length, outputs.length, outputs[0].values.length];
  const most = Math.floor((p * (samples - m)) / (m + p));
  if (order > most)
    throw new InputError("order", `is ${order}, but ${samples} samples determine at most ${most} states`);
}

export function fitBySimulation(
  given: readonly Vector[],
  Y: readonly Vector[],
  options: IdentifyOptions,
  names: ChannelNames = {},
): MultichannelResult {
  const { epsilon = "auto", order, removeOffset, tolerance = FIT_TOLERANCE } = options;
  const [samples, shown] = [Y[0].length, options.length ?? Math.min(DEFAULT_LENGTH, given[0].length)];
  checkSamples(given[0].length, samples, shown);
  const U = given.map((u) => paddedTo(samples, u, normalised(u, Boolean(removeOffset)).offset));
  const record = scaledRecord(U, Y, removeOffset);
  if (order !== undefined) checkOrder(order, record);
  const settings = settingsOf(record, options, shown);
  const { budget } = settings;
  const allowed = epsilon === "auto" ? Infinity : allowedResidual(epsilon, Math.hypot(...Y.map(norm)));
  const residualOf = (plant: Plant): number =>
    simulationError(Y, simulateChannels(modelOf(plant, record, 1).model, U));
  const finish = (plant: Plant): Plant => polished(plant, { tolerance, steps: FINAL_STEPS }, settings);

  function solve(): Plant {
    if (order !== undefined) return finish(plantOfOrder(record.signals, order, settings));
    if (epsilon === "auto") return finish(choosePlant(record.signals, settings));
    const isClose = (plant: Plant): boolean => residualOf(plant) <= allowed;
    const plants = plantsUpTo(record.signals, isClose, settings);
    const chosen = plants.find(isClose) ?? plants.reduce((a, b) => (residualOf(b) < residualOf(a) ? b : a));
    // Polishing weighs the outputs by their noise, and so may leave the bound.
    return [finish(chosen)].find(isClose) ?? chosen;
  }
  const plant = solve();
  const heldOut = plant.parts.flatMap((part) => (budget.remains() ? heldOutErrors(part, settings) : []));
  const finished = budget.remains();

  // Every figure comes from the returned model and the caller's data.
  const { model, initialState } = modelOf(plant, record, options.length);
  const residual = simulationError(Y, simulateChannels(model, U));
  const simulated = simulateChannels(model, U, initialState);
  const fits = Y.map((y, o) => percentFit(y, simulated[o]));
  const heldOutFits = finished ? heldOut.map((error) => 100 * (1 - Math.sqrt(error))) : undefined;
  const mean = (values: number[]): number =>
    values.reduce((total, value) => total + value / values.length, 0);
  const first = Math.max(...plant.parts.map(({ problem }) => freeSamples(problem.structure)));
  const hasDrifted = record.outputs.some(
    ({ unit }, o) =>
      !(
        misfit(Y[o].subarray(first), simulated[o].subarray(first)) / unit / Math.sqrt(samples) <=
        DRIFT * Math.sqrt(Math.max(...plant.errors)) + DRIFT_SHARE
      ),
  );
  const fault =
    residual > allowed
      ? `no model${order === undefined ? "" : " of this order"} was found within epsilon: the best reaches ${brief(residual)}`
      : hasDrifted
        ? "no offsets and initial state make the model follow the record as its fit did"
        : undefined;
  const optimality = Math.max(...plant.parts.map(stationarityOf));
  return {
    ...model,
    initialState,
    delays: impulseResponsesOf(model.stateSpace, model.order + 1).map((row, o) =>
      row.map((h, j) => delayOf(h, U[j], misfit(Y[o], simulated[o]))),
    ),
    simulateFrom: (state, inputs) => simulateMatrix(model, inputs, state),
    residual,
    epsilon: epsilon === "auto" ? residual : epsilon,
    simulationResidual: residual,
    fit: mean(fits),
    fits,
    ...(heldOutFits && { heldOutFit: mean(heldOutFits), heldOutFits }),
    notes: [
      ...inputNotes(record, names.inputs),
      ...poleNotes(model.poles, samples),
      ...fitNotes(heldOutFits ?? [], names.outputs),
    ],
    ...conclude(budget, finished, { optimality, convex: false, fault }),
  };
}
