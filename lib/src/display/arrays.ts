/** Summaries of vectors, matrices and tables. */
import { type Grid, stems, thumbnail } from "./pictures.js";
import { counted, type Summary } from "./summary.js";

const MOST_ROWS = 10;
const MOST_COLUMNS = 8;
const GAP = -1;

type Names = readonly string[] | undefined;

/** All indices, or those at both ends with a gap between. */
function ends(count: number, most: number): number[] {
  const run = (from: number, length: number): number[] => Array.from({ length }, (_, k) => from + k);
  return count <= most ? run(0, count) : [...run(0, most / 2), GAP, ...run(count - most / 2, most / 2)];
}

/** The corners of a table, under its columns' names and beside its rows'. */
export function corners(
  [rows, columns]: readonly number[],
  cell: (i: number, j: number) => unknown,
  names?: Names,
  index?: readonly unknown[],
): unknown[][] {
  const across = ends(columns, MOST_COLUMNS);
  const line = (name: unknown, entry: (j: number) => unknown): unknown[] => [
    name,
    ...across.map((j) => (j === GAP ? "…" : entry(j))),
  ];
  return [
    line("", (j) => names?.[j] ?? j),
    ...ends(rows, MOST_ROWS).map((i) =>
      i === GAP ? line("…", () => "…") : line(index?.[i] ?? i, (j) => cell(i, j)),
    ),
  ];
}

/** The largest nonzeros, by name or else by index. */
export function largestEntries(
  x: ArrayLike<number>,
  label: string,
  names?: Names,
): Pick<Summary, "table" | "picture"> {
  let [largest, count]: [number[], number] = [[], 0];
  const size = (j: number): number => (Number.isNaN(x[j]) ? Number.MAX_VALUE : Math.abs(x[j]));
  for (let j = 0; j < x.length; j++) {
    if (x[j] === 0) continue;
    count++;
    if (largest.length === MOST_ROWS && size(j) <= size(largest[MOST_ROWS - 1])) continue;
    largest = [...largest, j].sort((a, b) => size(b) - size(a)).slice(0, MOST_ROWS);
  }
  if (count === 0) return {};
  const rest = count > largest.length ? [[`and ${count - largest.length} more`, ""]] : [];
  return {
    table: [[names ? "column" : "index", label], ...largest.map((j) => [names?.[j] ?? j, x[j]]), ...rest],
    picture: () => stems(x),
  };
}

export function vectorSummary(x: ArrayLike<number>, kind: string): Summary {
  let [nonzeros, missing, min, max, total] = [0, 0, Infinity, -Infinity, 0];
  for (let j = 0; j < x.length; j++) {
    if (x[j] !== 0) nonzeros++;
    if (Number.isNaN(x[j])) missing++;
    else [min, max, total] = [Math.min(min, x[j]), Math.max(max, x[j]), total + x[j]];
  }
  const range = missing < x.length ? { min, mean: total / (x.length - missing), max } : {};
  const entries =
    2 * nonzeros <= x.length
      ? largestEntries(x, "value")
      : { table: corners([x.length, 1], (i) => x[i], ["value"]), picture: () => stems(x) };
  return {
    headline: `${kind} of ${x.length}, ${counted(nonzeros - missing, "nonzero")}`,
    facts: { ...range, NaN: missing || undefined },
    ...entries,
  };
}

export function matrixSummary(matrix: Grid, kind: string, names?: Names): Summary {
  const { rows, columns } = matrix;
  const whole = rows <= MOST_ROWS && columns <= MOST_COLUMNS;
  return {
    headline: `${kind} ${rows} × ${columns}`,
    table: corners([rows, columns], (i, j) => matrix.get(i, j), names),
    picture: whole || rows * columns === 0 ? undefined : () => thumbnail([matrix]),
  };
}
