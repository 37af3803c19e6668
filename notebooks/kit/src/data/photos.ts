import { readFileSync } from "node:fs";
import { decode } from "fast-png";
import { DenseMatrix } from "quasinorm/linalg";
import { dataPath } from "./paths.js";

export interface ColourPhoto {
  red: DenseMatrix;
  green: DenseMatrix;
  blue: DenseMatrix;
}

export interface PhotoOptions {
  /** Pixels a side, from 1 to the original 512. */
  readonly size?: number;
}

const FILES = { camera: "photos/camera.png", colour: "photos/astronaut.png" };

/** Averages the rows down to `size`, and transposes. A row that straddles two boxes is shared by its overlap. */
function shrinkRowsAndTranspose(image: DenseMatrix, size: number): DenseMatrix {
  const box = image.rows / size;
  return DenseMatrix.from(image.columns, size, (j, k) => {
    const [start, end] = [(k * image.rows) / size, ((k + 1) * image.rows) / size];
    let total = 0;
    for (let i = Math.floor(start); i < end; i++) {
      total += (Math.min(i + 1, end) - Math.max(i, start)) * image.get(i, j);
    }
    return Math.min(total / box, 255); // Rounding can lift white past 255.
  });
}

/** A square photograph with values from 0 to 255: one matrix if grey, three if in colour. */
export function loadPhoto(name: "camera", options?: PhotoOptions): DenseMatrix;
export function loadPhoto(name: "colour", options?: PhotoOptions): ColourPhoto;
export function loadPhoto(name: "camera" | "colour", options?: PhotoOptions): DenseMatrix | ColourPhoto;
export function loadPhoto(name: "camera" | "colour", options: PhotoOptions = {}): DenseMatrix | ColourPhoto {
  if (!Object.hasOwn(FILES, name)) {
    throw new RangeError(`loadPhoto: name must be "camera" or "colour", not ${JSON.stringify(name)}`);
  }
  const { width, height, channels, data } = decode(readFileSync(dataPath(FILES[name])));
  const { size = width } = options;
  if (!Number.isInteger(size) || size < 1 || size > width) {
    throw new RangeError(`loadPhoto: size must be a whole number from 1 to ${width}, not ${size}`);
  }
  const channel = (c: number): DenseMatrix => {
    const full = DenseMatrix.from(height, width, (i, j) => data[(i * width + j) * channels + c]);
    return shrinkRowsAndTranspose(shrinkRowsAndTranspose(full, size), size);
  };
  return name === "camera" ? channel(0) : { red: channel(0), green: channel(1), blue: channel(2) };
}
