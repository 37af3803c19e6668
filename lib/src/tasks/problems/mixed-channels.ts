/** The orthonormal DCT across an image's channels gathers what they share, and leaves white noise white. */
import { DenseMatrix } from "../../linalg/dense.js";
import { times, transposedTimes } from "../../linalg/operator.js";
import { addScaled, maxAbs } from "../../linalg/vector.js";
import { dct } from "../../transforms/dct.js";

/** A constant channel, such as an opaque alpha, holds no noise and must not be mixed with those that do. */
export const varies = ({ data }: DenseMatrix): boolean => data.some((value) => value !== data[0]);

function mixInto(channels: readonly DenseMatrix[], product: typeof times, out: readonly DenseMatrix[]): void {
  for (const [k, { data }] of out.entries()) {
    const unit = Float64Array.from(channels, (_, c) => (c === k ? 1 : 0));
    data.fill(0);
    for (const [c, weight] of product(dct(channels.length), unit).entries())
      addScaled(weight, channels[c].data, data);
  }
}

/** The mixtures, in units of the largest value, so that no square overflows or vanishes. It overwrites `channels`. */
export function mix(channels: readonly DenseMatrix[]): { planes: DenseMatrix[]; unit: number } {
  const unit = Math.max(...channels.map(({ data }) => maxAbs(data))) || 1;
  for (const { data } of channels) for (let k = 0; k < data.length; k++) data[k] /= unit;
  const planes = channels.map(({ rows, columns }) => new DenseMatrix(rows, columns));
  mixInto(channels, transposedTimes, planes);
  return { planes, unit };
}

export function unmix(planes: readonly DenseMatrix[], unit: number, out: readonly DenseMatrix[]): void {
  mixInto(planes, times, out);
  for (const { data } of out) for (let k = 0; k < data.length; k++) data[k] *= unit;
}
