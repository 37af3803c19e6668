import { estimate } from "./evidence.js";
import type { Series, SeriesStyle } from "./figures/types.js";

export interface Grouping<Row> {
  /** The curve that a row belongs to, or one name for all rows. */
  readonly name: string | ((row: Row) => string);
  readonly x: (row: Row) => number;
  /** The value to average. A boolean counts as 0 or 1, so its mean is a success rate. */
  readonly y: (row: Row) => number | boolean;
}

export interface Summary {
  readonly name: string;
  readonly x: number;
  readonly count: number;
  readonly mean: number;
  /** The sample standard deviation; 0 for a single row. */
  readonly deviation: number;
  readonly min: number;
  readonly max: number;
}

/** Statistics of `y` for each name and `x`: names in order of first appearance, `x` ascending. */
export async function summarize<Row>(rows: readonly Row[], grouping: Grouping<Row>): Promise<Summary[]> {
  if (rows.length === 0) throw new RangeError("summarize: rows is empty");
  const curves = new Map<string, Map<number, number[]>>();
  for (const [i, row] of rows.entries()) {
    const name = typeof grouping.name === "string" ? grouping.name : grouping.name(row);
    const x = grouping.x(row);
    const y = grouping.y(row);
    if (!Number.isFinite(x)) throw new RangeError(`summarize: x of row ${i} is ${x}`);
    if (typeof y !== "boolean" && !Number.isFinite(y)) {
      throw new RangeError(
        `summarize: y of row ${i} ("${name}" at x = ${x}) is ${y}; filter such rows out first`,
      );
    }
    const curve = curves.get(name) ?? new Map<number, number[]>();
    if (!curve.has(x)) curve.set(x, []);
    curve.get(x)?.push(Number(y));
    curves.set(name, curve);
  }
  return [...curves].flatMap(([name, curve]) =>
    [...curve]
      .sort(([a], [b]) => a - b)
      .map(([x, values]) => {
        const { mean, deviation } = estimate(values);
        const [min, max] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
        return { name, x, count: values.length, mean, deviation, min, max };
      }),
  );
}

const BANDS = {
  deviation: (s: Summary) => [s.mean - s.deviation, s.mean + s.deviation],
  error: (s: Summary) => [-1, 1].map((side) => s.mean + (side * s.deviation) / Math.sqrt(s.count)),
  range: (s: Summary) => [s.min, s.max],
};

export interface MeanSeriesOptions<Row> extends Grouping<Row> {
  /** One standard deviation (the default), one standard error, the least to the greatest, or no band. */
  readonly band?: "deviation" | "error" | "range" | "none";
  readonly style?: SeriesStyle;
}

/** One curve of means for each name, ready for `lineFigure`. */
export async function meanSeries<Row>(
  rows: readonly Row[],
  options: MeanSeriesOptions<Row>,
): Promise<Series[]> {
  const { band = "deviation", style = "line+points" } = options;
  const summaries = await summarize(rows, options);
  return [...new Set(summaries.map((summary) => summary.name))].map((name) => {
    const own = summaries.filter((summary) => summary.name === name);
    const curve = { name, style, x: own.map((s) => s.x), y: own.map((s) => s.mean) };
    if (band === "none") return curve;
    const edges = own.map(BANDS[band]);
    return { ...curve, lower: edges.map(([lower]) => lower), upper: edges.map(([, upper]) => upper) };
  });
}
