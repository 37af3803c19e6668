/** Starts of every order from one factorisation: the PO-MOESP method of Verhaegen (1994). */
import { DenseMatrix } from "../../../linalg/dense.js";
import { leastSquares } from "../../../linalg/factor/qr.js";
import { ridgeTriangle, withMoreRows } from "../../../linalg/factor/running-triangle.js";
import { svd } from "../../../linalg/factor/svd.js";
import type { Modes } from "./modes.js";
import { type Signals, samplesOf } from "./structure.js";

/** A start needs no more windows than this; they are spread over the record. */
const MOST_WINDOWS = 3000;
/** The samples of all channels in half a window. More separate close modes, at a cost of their square. */
const MOST_ENTRIES = 120;
const USUAL_HORIZON = 24;
const RIDGE = 1e-9;

/** @param reach The highest order that will be asked for. Orders that the record is too short for give undefined. */
export function subspaceStarts(
  signals: Signals,
  delays: readonly number[],
  reach: number,
): (order: number) => Modes | undefined {
  const { inputs, outputs } = signals;
  const [m, p, first] = [inputs.length, outputs.length, Math.max(0, ...delays)];
  const wanted = Math.max(
    Math.ceil(reach / p) + 1,
    Math.min(USUAL_HORIZON, Math.floor(MOST_ENTRIES / (m + p))),
  );
  const horizon = Math.min(wanted, Math.floor((samplesOf(signals) - first) / (3 * (m + p) + 2)));
  if (horizon < 2) return () => undefined;

  const lagged = (from: number, channels: typeof inputs, shifts?: readonly number[]) =>
    Array.from({ length: horizon }, (_, k) =>
      channels.map((channel, j) => channel.subarray(first + from + k - (shifts?.[j] ?? 0))),
    ).flat();
  const future = [new Float64Array(samplesOf(signals)).fill(1), ...lagged(horizon, inputs, delays)];
  const past = [...lagged(0, inputs, delays), ...lagged(0, outputs)];
  const columns = [...future, ...past, ...lagged(horizon, outputs)];
  const windows = samplesOf(signals) - first - 2 * horizon + 1;
  const stride = Math.ceil(windows / MOST_WINDOWS);
  const data = DenseMatrix.from(
    columns.length,
    Math.ceil(windows / stride),
    (j, t) => columns[j][t * stride],
  );
  const R = withMoreRows(ridgeTriangle(columns.length, RIDGE), data);
  // What the past says of the future outputs, beyond the future inputs, lies in the span of C, C·A, C·A², …
  const { U } = svd(
    DenseMatrix.from(horizon * p, past.length, (i, j) =>
      R.get(future.length + j, future.length + past.length + i),
    ),
  );

  return (order) => {
    if (order > U.rows - p) return undefined;
    const earlier = DenseMatrix.from(U.rows - p, order, (i, j) => U.get(i, j));
    const At = new DenseMatrix(order, order);
    for (let j = 0; j < order; j++) At.row(j).set(leastSquares(earlier, U.column(j).subarray(p)));
    return { A: At.transposed(), C: DenseMatrix.from(p, order, (o, j) => U.get(o, j)) };
  };
}
