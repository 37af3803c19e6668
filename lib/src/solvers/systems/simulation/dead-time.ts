/** First guesses at each input's dead time. */
import { DenseMatrix } from "../../../linalg/dense.js";
import { qr } from "../../../linalg/factor/qr.js";
import { ridgeTriangle, withMoreRows } from "../../../linalg/factor/running-triangle.js";
import { multiply } from "../../../linalg/products.js";
import { dot, maxAbs, norm, type Vector } from "../../../linalg/vector.js";
import { type Signals, samplesOf } from "./structure.js";

/** Each sample of dead time is a state, and A is returned whole. */
const LONGEST_DELAY = 500;
/** The short regression that is tried at every delay takes this many lags of the output, and of each input. */
const [OUTPUT_LAGS, INPUT_LAGS] = [4, 3];
/** A delay must gain this many noise variances over none: more than the best of hundreds does by chance. */
const LEAST_GAIN = 20;
/** A leading lag is dropped if the rest keep this share of the gain. */
const KEPT_SHARE = 0.9;
/** First-order lags are tried at time constants this factor apart, and at delays that grow by this share. */
const [TIME_FACTOR, DELAY_SHARE] = [2.5, 0.1];
/** Their delay must leave less than this share of the squared error that none leaves. */
const LEFT_SHARE = 0.8;
const RIDGE = 1e-6;

export const longestDelay = (signals: Signals): number =>
  Math.min(LONGEST_DELAY, Math.floor(samplesOf(signals) / 3));

/** The signal is taken to have been steady before the record. */
function lagged(signal: Vector, lag: number): Vector {
  const shifted = new Float64Array(signal.length).fill(signal[0]);
  shifted.set(signal.subarray(0, Math.max(0, signal.length - lag)), Math.min(lag, signal.length));
  return shifted;
}

const lagsOf = (signal: Vector, from: number, count: number): Vector[] =>
  Array.from({ length: count }, (_, k) => lagged(signal, from + k));

function stacked(rows: readonly Vector[]): DenseMatrix {
  const matrix = new DenseMatrix(rows.length, rows[0].length);
  for (const [i, row] of rows.entries()) matrix.row(i).set(row);
  return matrix;
}

/** For each delay, the gain in likelihood from the input's last 1, 2 and 3 lags of the window that begins there. */
function gainsOf(output: Vector, input: Vector, others: readonly Vector[], longest: number): number[][] {
  const { Q } = qr(stacked([output.map(() => 1), ...lagsOf(output, 1, OUTPUT_LAGS), ...others]).transposed());
  const rest = stacked([...lagsOf(input, 0, longest + INPUT_LAGS), output]);
  const explained = multiply(multiply(rest, Q), Q, { transposeRight: true }).data;
  for (let k = 0; k < explained.length; k++) rest.data[k] -= explained[k];
  const target = rest.row(rest.rows - 1);
  const floor = RIDGE ** 2 * output.length;
  const total = dot(target, target) + floor;
  return Array.from({ length: longest + 1 }, (_, delay) => {
    const window = Array.from({ length: INPUT_LAGS }, (_, k) => rest.row(delay + INPUT_LAGS - 1 - k));
    const R = withMoreRows(ridgeTriangle(INPUT_LAGS + 1, RIDGE), stacked([...window, target]));
    let left = total;
    return window.map((_, k) => {
      left -= R.get(k, INPUT_LAGS) ** 2;
      return output.length * Math.log(total / Math.max(left, floor));
    });
  });
}

/** Each input in turn takes the delay at which it best predicts the outputs' next samples. */
function byPrediction(signals: Signals): number[] {
  const { inputs, outputs } = signals;
  const longest = longestDelay(signals);
  const delays = inputs.map(() => 0);
  for (let round = 0; round < Math.min(2, inputs.length); round++) {
    for (const [j, input] of inputs.entries()) {
      const others = inputs.flatMap((other, k) => (k === j ? [] : lagsOf(other, delays[k], INPUT_LAGS)));
      const each = outputs.map((output) => gainsOf(output, input, others, longest));
      const gain = (delay: number, dropped = 0): number =>
        each.reduce((total, gains) => total + gains[delay][INPUT_LAGS - 1 - dropped], 0);
      let [best, dropped] = [0, 0];
      for (let delay = 1; delay <= longest; delay++) if (gain(delay) > gain(best)) best = delay;
      while (dropped + 1 < INPUT_LAGS && gain(best, dropped + 1) > KEPT_SHARE * gain(best)) dropped++;
      const isClear = gain(best) > LEAST_GAIN + (best < INPUT_LAGS ? 0 : gain(0));
      delays[j] = isClear ? Math.min(longest, best + dropped) : 0;
    }
  }
  return delays;
}

/** The best first-order lag behind each delay: what is left of the outputs, and the lag's response. */
function* firstOrderFits(signals: Signals, j: number, others: readonly Vector[]) {
  const [input, samples] = [signals.inputs[j], samplesOf(signals)];
  const before = maxAbs(input) === 0 ? signals.beginnings[0].levels[j] : input[0];
  for (let time = 1; time < samples; time *= TIME_FACTOR) {
    const pole = Math.exp(-1 / time);
    const response = new Float64Array(samples);
    for (let t = 1; t < samples; t++)
      response[t] = pole * response[t - 1] + (1 - pole) * (input[t - 1] - before);
    const free = before === input[0] ? [input.map((_, t) => pole ** t + RIDGE)] : [];
    const base = [input.map(() => 1), ...free, ...others];
    for (let delay = 0; delay <= longestDelay(signals); delay += Math.ceil(DELAY_SHARE * (delay + 1))) {
      const late = lagged(response, delay);
      const columns = stacked([...base, late, ...signals.outputs]);
      const R = withMoreRows(ridgeTriangle(columns.rows, RIDGE), columns);
      const left = signals.outputs.reduce(
        (product, _, o) => product * norm(R.column(base.length + 1 + o).subarray(base.length + 1)) ** 2,
        1,
      );
      yield { delay, late, left };
    }
  }
}

/** Each input in turn takes the delay of the best first-order lag. That suits steps, which say little about the next sample. */
function byFirstOrder(signals: Signals): number[] {
  const responses = [...signals.inputs];
  return signals.inputs.map((input, j) => {
    let best = { delay: 0, late: input, left: Infinity };
    for (const fit of firstOrderFits(signals, j, responses.toSpliced(j, 1)))
      if (fit.left * (fit.delay > 0 ? 1 / LEFT_SHARE : 1) < best.left * (best.delay > 0 ? 1 / LEFT_SHARE : 1))
        best = fit;
    responses[j] = best.late;
    return best.delay;
  });
}

/** Distinct guesses, of which the first is no dead time at all. */
export function guessDelays(signals: Signals): number[][] {
  const guesses = [signals.inputs.map(() => 0), byPrediction(signals), byFirstOrder(signals)];
  return [...new Map(guesses.map((delays) => [`${delays}`, delays])).values()];
}
