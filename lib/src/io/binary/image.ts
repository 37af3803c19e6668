import { InputError, LimitError } from "../../core/errors.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { FILE_LIMITS } from "../limits.js";

export interface DecodedImage {
  /** Grey, or red, green and blue. */
  channels: DenseMatrix[];
  /** From 0, transparent, to `peak`. */
  alpha?: DenseMatrix;
  /** White. Absent where the samples are floats, signed or of 32 bits, which keep their stored values. */
  peak?: 255 | 65535;
  warnings?: string[];
}

export function checkPixels(name: string, width: number, height: number): void {
  if (width * height > FILE_LIMITS.pixels) {
    throw new LimitError(name, `${width} × ${height} pixels are past the limit of ${FILE_LIMITS.pixels}`);
  }
}

/** One channel of samples that are stored pixel by pixel. */
export function channelOf(
  samples: ArrayLike<number>,
  channel: number,
  width: number,
  height: number,
): DenseMatrix {
  const matrix = new DenseMatrix(height, width);
  const { data } = matrix;
  const step = samples.length / data.length;
  for (let k = 0; k < data.length; k++) data[k] = samples[step * k + channel];
  return matrix;
}

/** A stored channel as it is meant to be seen, by the orientation tag that TIFF and EXIF share. */
export function upright(stored: DenseMatrix, orientation: number): DenseMatrix {
  if (orientation < 2 || orientation > 8) return stored;
  const { rows, columns, data } = stored;
  const isTurned = orientation > 4;
  const fromRight = [2, 3, 7, 8].includes(orientation);
  const fromBottom = [3, 4, 6, 7].includes(orientation);
  const seen = isTurned ? new DenseMatrix(columns, rows) : new DenseMatrix(rows, columns);
  for (let row = 0; row < rows; row++) {
    const y = fromBottom ? rows - 1 - row : row;
    for (let column = 0; column < columns; column++) {
      const x = fromRight ? columns - 1 - column : column;
      seen.data[isTurned ? x * rows + y : y * columns + x] = data[row * columns + column];
    }
  }
  return seen;
}

export interface Interleaved {
  readonly width: number;
  readonly height: number;
  /** Samples in a pixel, with the alpha. */
  readonly samples: number;
  readonly data: Uint8Array | Uint16Array | Float32Array;
}

/** The samples to write, pixel by pixel: rounded and clamped if there is a peak, and else float32. */
export function interleave({ channels, alpha, peak }: DecodedImage): Interleaved {
  if (peak !== undefined && peak !== 255 && peak !== 65535) {
    throw new InputError("peak", `must be 255 or 65535, but is ${peak}`);
  }
  if (channels.length !== 1 && channels.length !== 3) {
    throw new InputError("channels", `must be 1 or 3 matrices, but there are ${channels.length}`);
  }
  const planes = alpha ? [...channels, alpha] : channels;
  const { rows: height, columns: width } = planes[0];
  if (!width || !height) throw new InputError("channels", "an image needs at least one pixel");
  checkPixels("channels", width, height);
  const samples = planes.length;
  const data = new (peak === 255 ? Uint8Array : peak ? Uint16Array : Float32Array)(width * height * samples);
  planes.forEach(({ rows, columns, data: values }, index) => {
    const name = index < channels.length ? `channels[${index}]` : "alpha";
    if (rows !== height || columns !== width) {
      throw new InputError(name, `is ${rows} × ${columns}, but channels[0] is ${height} × ${width}`);
    }
    const place = (k: number) => `at row ${Math.floor(k / width)}, column ${k % width}`;
    for (let k = 0; k < values.length; k++) {
      const value = values[k];
      if (peak && Number.isNaN(value)) throw new InputError(name, `is NaN ${place(k)}`);
      if (!peak && Number.isFinite(value) && !Number.isFinite(Math.fround(value))) {
        throw new InputError(name, `is ${value} ${place(k)}, which is too large for float32`);
      }
      data[k * samples + index] = peak ? Math.round(Math.min(Math.max(value, 0), peak)) : value;
    }
  });
  return { width, height, samples, data };
}
