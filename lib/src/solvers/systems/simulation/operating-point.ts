/** The offsets and the initial state with which the assembled model follows the record. */
import { DenseMatrix } from "../../../linalg/dense.js";
import { ridgeTriangle, solveTriangle, withMoreRows } from "../../../linalg/factor/running-triangle.js";
import { times } from "../../../linalg/operator.js";
import { norm, type Vector } from "../../../linalg/vector.js";
import { freeResponsesOf, impulseResponsesOf, respond } from "../state-space.js";
import type { Assembly } from "./assembly.js";
import type { Plant } from "./auto.js";
import { freeSamples, type Signals, samplesOf } from "./structure.js";

/** The fitted simulation is matched on this many samples, which fixes it on the rest. */
const MATCHED_SAMPLES = 4000;
/** The weight of what only chooses among offsets that fit equally. */
const FAINT = 1e-6;
/** The point nearest to the first state is taken if it leaves less than this share of the transient that the means leave. */
const LEFT_SHARE = 0.5;

export interface OperatingPoint {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  /** Measured from rest at that point. */
  readonly state: Vector;
}

/**
 * A stable system fits equally at any point of equilibrium, with another initial state. So the point is the one at
 * which the record began, if it began near rest, and otherwise that of the inputs' means.
 * @param inputZeros Where each input's own zero lies.
 */
export function operatingPoint(
  plant: Plant,
  { system, held }: Assembly,
  signals: Signals,
  inputZeros: readonly number[],
): OperatingPoint {
  const structures = plant.parts.flatMap(({ problem, errors }) => errors.map(() => problem.structure));
  const beginnings = structures.map(({ beginning }) => beginning);
  const hasOffset = beginnings.some(({ offset }) => offset);
  const isAtRest = beginnings.every(
    ({ state, levels }) => state === "rest" && levels === beginnings[0].levels,
  );
  const levels = isAtRest ? beginnings[0].levels : hasOffset ? inputZeros.map(() => 0) : inputZeros;
  const count = Math.min(samplesOf(signals), MATCHED_SAMPLES);
  // The unknowns: the state, the inputs' offsets from `levels`, and the outputs' offsets.
  const n = isAtRest ? 0 : plant.states;
  const m = hasOffset && !isAtRest ? levels.length : 0;
  const p = hasOffset ? signals.outputs.length : 0;
  const size = n + m + p;

  const forced = respond(
    system,
    signals.inputs.map((input, j) => input.subarray(0, count).map((u) => u - levels[j])),
  );
  const [free, impulses] = [freeResponsesOf(system, n && count), impulseResponsesOf(system, m && count)];
  let fitted = ridgeTriangle(size + 1, FAINT ** 2);
  let transient = ridgeTriangle(size + 1, 0);
  for (const [o, output] of signals.outputs.entries()) {
    const columns = new DenseMatrix(size + 1, count);
    for (let i = 0; i < n; i++) columns.row(i).set(free[o][i]);
    transient = withMoreRows(transient, columns);
    for (let j = 0; j < m; j++)
      for (let t = 0, step = 0; t < count; t++) {
        step -= impulses[o][j][t];
        columns.set(n + j, t, step);
      }
    if (hasOffset) columns.row(n + m + o).fill(1);
    const zero = hasOffset ? 0 : signals.outputZeros[o];
    columns.row(size).set(forced[o].map((y, t) => output[t] - plant.residuals[o][t] - zero - y));
    fitted = withMoreRows(fitted, columns);
  }

  const noise = Math.sqrt(Math.min(...plant.errors));
  const rows = (length: number, entry: (row: number, column: number) => number): DenseMatrix =>
    DenseMatrix.from(size + 1, length, (column, row) => entry(row, column));
  if (structures.some(freeSamples)) {
    // The inputs before the record are of the size of those in it, and are not to follow the noise.
    const prior = (i: number, k: number): number =>
      k === size ? -levels[held[i]] : Number(k === i || (m > 0 && k === n + held[i]));
    fitted = withMoreRows(
      fitted,
      rows(held.length, (i, k) => noise * prior(i, k)),
    );
  }
  fitted = withMoreRows(
    fitted,
    rows(size, (i, k) => FAINT * transient.get(i, k)),
  );
  const solve = (pull: number) => {
    const R = withMoreRows(
      fitted,
      rows(m, (j, k) => (k === n + j ? FAINT * pull : 0)),
    );
    const unknowns = solveTriangle(R, R.column(size), size);
    return { unknowns, transient: norm(times(transient, Float64Array.of(...unknowns, 0))) };
  };
  const [nearest, atMeans] = [solve(noise + FAINT), solve(1 / Math.sqrt(FAINT))];
  const { unknowns } = nearest.transient < LEFT_SHARE * atMeans.transient ? nearest : atMeans;
  return {
    inputs: levels.map((level, j) => level + (m > 0 ? unknowns[n + j] : 0)),
    outputs: hasOffset ? [...unknowns.subarray(n + m)] : signals.outputZeros,
    state: isAtRest ? new Float64Array(plant.states) : unknowns.slice(0, n),
  };
}
