/** Tells a header of wavelengths, years or ids from a first row of data. */
import { parseNumber } from "../../tables/cells.js";
import type { TextRecord } from "./records.js";

/** With fewer rows below it, or fewer numbers in it, any row may stand out. */
const [LEAST_ROWS, LEAST_NUMBERS] = [5, 3];
/** This many numbers are seldom in order by chance. */
const LONG_RUN = 6;

const numberIn = (cell = ""): number => parseNumber(cell, cell.includes(",") ? "," : ".");

function isMonotone(values: readonly number[]): boolean {
  const direction = Math.sign(values[1] - values[0]);
  return (
    direction !== 0 && values.every((value, k) => k === 0 || Math.sign(value - values[k - 1]) === direction)
  );
}

function isEven(values: readonly number[]): boolean {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  return values.every(
    (value, k) => k === 0 || Math.abs(value - values[k - 1] - step) <= 0.02 * Math.abs(step),
  );
}

/**
 * How surely the row's numbers in `columns` name them. They must be in order, and unlike the rows below.
 * @param label Where the row has a word or a blank corner besides, as a header would.
 */
export function axisEvidence(
  { cells }: TextRecord,
  below: readonly TextRecord[],
  columns: readonly number[],
  label: "over numbers" | "over names" | undefined,
): "sure" | "likely" | undefined {
  const values = columns.map((j) => numberIn(cells[j]));
  if (below.length < LEAST_ROWS || columns.length < LEAST_NUMBERS || !isMonotone(values)) return undefined;
  // Data would have no word there either.
  if (label === "over numbers" && columns.length > LEAST_NUMBERS) return "sure";
  const isLabelled = label !== undefined;
  const others = below.map((row) => columns.map((j) => numberIn(row.cells[j])));
  const ordered = others.filter(isMonotone);
  // In a matrix of rank 1, every row has the shape of the first.
  const isUsual = (isEven(values) ? ordered.filter(isEven) : ordered).length === others.length;
  const outside = values.filter((value, k) => {
    const column = others.map((row) => row[k]).filter(Number.isFinite);
    const [least, most] = [Math.min(...column), Math.max(...column)];
    return Math.max(least - value, value - most) > 2 * (most - least);
  });
  if (
    outside.length >= 0.8 * values.length &&
    (isLabelled || (!isUsual && (isEven(values) || values.length >= LONG_RUN)))
  )
    return "sure";
  const isAlone = isEven(values) ? !ordered.some(isEven) : ordered.length === 0;
  if (!isAlone) return undefined;
  const isWhole = (row: readonly number[]): boolean => row.every((value) => !(value % 1));
  const isPlain = isWhole(values) && !others.some(isWhole);
  if (isEven(values) && isPlain && (values[0] === 0 || isLabelled || values.length >= LONG_RUN))
    return "sure";
  if (values.length < LONG_RUN) return isEven(values) && values.length > LEAST_NUMBERS ? "likely" : undefined;
  return isLabelled ? "sure" : "likely";
}
