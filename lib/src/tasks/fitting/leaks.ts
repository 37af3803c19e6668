/** Finds the columns that give the target away. */

import { centre } from "../../linalg/pinned/centring.js";
import { dot, gather, type Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import type { Column } from "../../tables/columns.js";
import { listed } from "../../tables/names.js";
import { denseNumbers } from "../../tables/source.js";
import type { Study } from "./study.js";

/** A column is suspect if it leaves less than this share of the error of no model: for numbers, and for classes. */
const [NUMBERS_LEFT, CLASSES_LEFT] = [0.02, 0.04];
/** With fewer rows a perfect column proves little. */
const LEAST_ROWS = 15;
/** Past this many entries only a small model's own columns are looked at, as one that gives the target away makes the model small. */
const [MOST_ENTRIES, MOST_COLUMNS] = [1e5, 20];

/** The places of equal values, in rising order of those. */
function ties(values: Vector): number[][] {
  const runs: number[][] = [];
  let last = Number.NaN;
  for (const k of upTo(values.length).sort((a, b) => values[a] - values[b])) {
    if (values[k] !== last) runs.push([]);
    runs[runs.length - 1].push(k);
    last = values[k];
  }
  return runs;
}

function ranks(values: Vector): Vector {
  const out = new Float64Array(values.length);
  let below = 0;
  for (const run of ties(values)) {
    for (const k of run) out[k] = below + run.length / 2;
    below += run.length;
  }
  return out;
}

function unexplained(x: Vector, y: Vector): number {
  const [u, v] = [centre(x.slice()), centre(y.slice())];
  return 1 - dot(u, v) ** 2 / (dot(u, u) * dot(v, v));
}

function numbersLeft(x: Vector, y: Vector, isCategory: boolean): number {
  if (!isCategory) {
    const left = unexplained(x, y);
    // A rising function of the target gives it away as well as a copy does.
    return left < 0.8 ? Math.min(left, unexplained(ranks(x), ranks(y))) : left;
  }
  const spread = (values: Vector): number => dot(centre(values), values);
  const runs = ties(x);
  return (
    runs.reduce((total, run) => total + spread(gather(y, run)), 0) /
    (y.length - runs.length) /
    (spread(y.slice()) / (y.length - 1))
  );
}

function commonest(labels: Vector): [label: number, count: number] {
  const counts = new Map<number, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best));
}

/** Equal values get their commonest class, and a lone value that of the value below. Each class may begin once for free. */
function classesLeft(x: Vector, y: Vector): number {
  const begun = new Set<number>();
  let [misses, last] = [0, Number.NaN];
  for (const run of ties(x)) {
    const [label, count] =
      run.length > 1
        ? commonest(gather(y, run))
        : [y[run[0]], Number(y[run[0]] === last || !begun.has(y[run[0]]))];
    misses += run.length - count;
    begun.add(label);
    last = label;
  }
  return misses / (y.length - commonest(y)[1]);
}

export function leakWarnings(study: Study, used: readonly Column[]): string[] {
  const isSmall = study.rows.length * study.columns.length <= MOST_ENTRIES;
  const suspects = (isSmall ? study.columns : used.length > MOST_COLUMNS ? [] : used).filter((column) => {
    const numbers = denseNumbers(column, study.y.length);
    const all = column.levels ? numbers.map((value) => (Number.isNaN(value) ? -1 : value)) : numbers;
    const rows = study.rows.filter((i) => !Number.isNaN(all[i]));
    const [x, y] = [gather(all, rows), gather(study.y, rows)];
    return (
      rows.length >= LEAST_ROWS &&
      (study.classes
        ? classesLeft(x, y) < CLASSES_LEFT
        : numbersLeft(x, y, Boolean(column.levels)) < NUMBERS_LEFT)
    );
  });
  const names = `${suspects.length > 1 ? "each of " : ""}${listed(suspects.map(({ name }) => name))}`;
  const warning = `Warning: ${names} alone predicts the target almost perfectly. A column that is not known before the target is gives the target away (a leak), and should be ignored.`;
  return suspects.length > 0 ? [warning] : [];
}
