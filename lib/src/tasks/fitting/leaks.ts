/** Finds the columns that give the target away. */

import { centre } from "../../linalg/pinned/centring.js";
import { dot, gather, type Vector } from "../../linalg/vector.js";
import { pooledCopy, pooledIndices, pooledZeros } from "../../numeric/pooled.js";
import type { Column } from "../../tables/columns.js";
import { rowsWhere } from "../../tables/encoding.js";
import { listed } from "../../tables/names.js";
import { denseNumbers } from "../../tables/source.js";
import type { Study } from "./study.js";

/** A column is suspect if it leaves less than this share of the error of no model: for numbers, and for classes. */
const [NUMBERS_LEFT, CLASSES_LEFT] = [0.02, 0.04];
/** With fewer rows a perfect column proves little. */
const LEAST_ROWS = 15;
/** Past this many entries only a small model's own columns are looked at, as one that gives the target away makes the model small. */
const [MOST_ENTRIES, MOST_COLUMNS] = [1e5, 20];
/** A long column of numbers need not be sorted if about this many of its rows leave the second times too much. */
const [SAMPLE, CLEARED] = [2000, 10];

/** For each value, the place of its run of equal ones in rising order; and each run's length. */
function ties(values: Vector): { runs: Int32Array; lengths: number[] } {
  const sorted = pooledCopy(values).sort();
  const lengths: number[] = [];
  for (let k = 0; k < sorted.length; k++)
    if (k > 0 && sorted[k] === sorted[lengths.length - 1]) lengths[lengths.length - 1]++;
    else sorted[lengths.push(1) - 1] = sorted[k];
  const runs = pooledIndices(values.length);
  for (let k = 0; k < values.length; k++) {
    let low = 0;
    for (let span = lengths.length; span > 1; span -= span >> 1)
      low += (span >> 1) * Number(sorted[low + (span >> 1)] <= values[k]);
    runs[k] = low;
  }
  return { runs, lengths };
}

function ranks(values: Vector): Vector {
  const { runs, lengths } = ties(values);
  const middles = pooledZeros(lengths.length);
  for (let run = 0, below = 0; run < lengths.length; below += lengths[run++])
    middles[run] = below + lengths[run] / 2;
  return gather(middles, runs);
}

function unexplained(x: Vector, y: Vector): number {
  const [u, v] = [centre(pooledCopy(x)), centre(pooledCopy(y))];
  return 1 - dot(u, v) ** 2 / (dot(u, u) * dot(v, v));
}

function numbersLeft(x: Vector, y: Vector, isCategory: boolean): number {
  if (!isCategory) {
    const left = unexplained(x, y);
    // A rising function of the target gives it away as well as a copy does.
    return left < 0.8 ? Math.min(left, unexplained(ranks(x), ranks(y))) : left;
  }
  const { runs, lengths } = ties(x);
  const [means, centred] = [pooledZeros(lengths.length), centre(pooledCopy(y))];
  for (let k = 0; k < y.length; k++) means[runs[k]] += centred[k] / lengths[runs[k]];
  let left = 0;
  for (let k = 0; k < y.length; k++) left += (centred[k] - means[runs[k]]) ** 2;
  return left / (y.length - lengths.length) / (dot(centred, centred) / (y.length - 1));
}

/** Equal values get their commonest class, and a lone value that of the value below. Each class may begin once for free. */
function classesLeft(x: Vector, y: Vector, classes: number): number {
  const { runs, lengths } = ties(x);
  const [counts, totals] = [pooledIndices(lengths.length * classes), pooledIndices(classes)];
  const commonest = pooledIndices(lengths.length);
  for (let k = 0; k < y.length; k++) {
    const first = runs[k] * classes;
    totals[y[k]]++;
    if (++counts[first + y[k]] > counts[first + commonest[runs[k]]]) commonest[runs[k]] = y[k];
  }
  const begun = pooledIndices(classes);
  let misses = 0;
  for (let run = 0; run < lengths.length; run++) {
    const label = commonest[run];
    if (lengths[run] > 1) misses += lengths[run] - counts[run * classes + label];
    else if (begun[label] && label !== commonest[run - 1]) misses++;
    begun[label] = 1;
  }
  return misses / (y.length - Math.max(...totals));
}

/** The share of the error of no model that a column leaves in these rows, over the share that makes it suspect. */
function leftBy(column: Column, numbers: Vector, { y, classes }: Study, rows: Int32Array): number {
  const [x, target] = [gather(numbers, rows), gather(y, rows)];
  return classes
    ? classesLeft(x, target, classes.length) / CLASSES_LEFT
    : numbersLeft(x, target, Boolean(column.levels)) / NUMBERS_LEFT;
}

export function leakWarnings(study: Study, used: readonly Column[]): string[] {
  const isSmall = study.rows.length * study.columns.length <= MOST_ENTRIES;
  const every = Math.floor(study.rows.length / SAMPLE);
  const sample = rowsWhere(study.rows, (i) => i % every === 0);
  const suspects = (isSmall ? study.columns : used.length > MOST_COLUMNS ? [] : used).filter((column) => {
    const numbers = denseNumbers(column, study.y.length);
    const all = column.levels ? numbers.map((value) => (Number.isNaN(value) ? -1 : value)) : numbers;
    const filled = (rows: Int32Array): Int32Array => rowsWhere(rows, (i) => !Number.isNaN(all[i]));
    const few = every > 1 && !column.levels ? filled(sample) : undefined;
    if (few && few.length > SAMPLE / 2 && leftBy(column, all, study, few) > CLEARED) return false;
    const rows = filled(study.rows);
    return rows.length >= LEAST_ROWS && leftBy(column, all, study, rows) < 1;
  });
  const names = `${suspects.length > 1 ? "each of " : ""}${listed(suspects.map(({ name }) => name))}`;
  const warning = `Warning: ${names} alone predicts the target almost perfectly. A column that is not known before the target is gives the target away (a leak), and should be ignored.`;
  return suspects.length > 0 ? [warning] : [];
}
