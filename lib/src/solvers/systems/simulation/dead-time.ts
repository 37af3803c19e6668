/** A first guess at each input's dead time. */
import { DenseMatrix } from "../../../linalg/dense.js";
import { qr } from "../../../linalg/factor/qr.js";
import { ridgeTriangle, withMoreRows } from "../../../linalg/factor/running-triangle.js";
import { multiply } from "../../../linalg/products.js";
import { dot, type Vector } from "../../../linalg/vector.js";
import { type Signals, samplesOf } from "./structure.js";

/** Each sample of dead time is a state, and A is returned whole. */
const LONGEST_DELAY = 500;
/** The short regression that is tried at every delay takes this many lags of the output, and of each input. */
const [OUTPUT_LAGS, INPUT_LAGS] = [4, 3];
/** A delay must gain this many noise variances over none: more than the best of hundreds does by chance. */
const LEAST_GAIN = 20;
/** A leading lag is dropped if the rest keep this share of the gain. */
const KEPT_SHARE = 0.9;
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
export function guessDelays(signals: Signals): number[] {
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
