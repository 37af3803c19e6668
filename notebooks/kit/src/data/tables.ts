import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { DenseMatrix, nameColumns } from "quasinorm/linalg";
import { dataPath } from "./paths.js";

const DIGIT_PIXELS = 64;

function readRows(name: string): number[][] {
  const text = gunzipSync(readFileSync(dataPath(`tables/${name}.csv.gz`))).toString("utf8");
  const lines = text.trim().split(/\r?\n/);
  return lines.map((line) => line.split(/[ ,]/).map(Number));
}

/** Ten measurements of 442 patients, unscaled, and the progress of their disease a year later. */
export function loadDiabetes(): { X: DenseMatrix; y: Float64Array; names: string[] } {
  const names = ["age", "sex", "bmi", "bp", "s1", "s2", "s3", "s4", "s5", "s6"];
  const rows = readRows("diabetes_data_raw");
  const X = DenseMatrix.from(rows.length, names.length, (i, j) => rows[i][j]);
  return { X: nameColumns(X, names), y: Float64Array.from(readRows("diabetes_target").flat()), names };
}

/** 1797 handwritten digits. A row of `images` is one 8 × 8 image, row by row, with ink from 0 to 16. */
export function loadDigits(): { images: DenseMatrix; labels: number[] } {
  const rows = readRows("digits");
  const images = DenseMatrix.from(rows.length, DIGIT_PIXELS, (i, j) => rows[i][j]);
  return { images, labels: rows.map((row) => row[DIGIT_PIXELS]) };
}

/** 3653 days from 1979 on: the precipitation in mm, the mean temperature in °C, and the river Fulda's discharge in m³/s. */
export function loadRiver(): { rain: number[]; temperature: number[]; discharge: number[] } {
  // The names are followed by a row of units.
  const [names, , ...rows] = readFileSync(dataPath("river/fulda_climate.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const column = (name: string): number[] => rows.map((row) => Number(row[names.indexOf(name)]));
  return { rain: column("Prec"), temperature: column("tmean"), discharge: column("Q") };
}
