/** A figure from the data alone. */
import type { MatrixInput } from "quasinorm";
import { type FrameLike, isFrame, toDense, toMatrixWithGaps } from "quasinorm/linalg";
import { withoutFrames } from "../frames.js";
import { type Shown, show } from "./figure.js";
import {
  imagePanel,
  indices,
  type Picture,
  pathPicture,
  type Result,
  resultPicture,
  stemPanel,
} from "./result-pictures.js";
import type { Axis, Numbers, Panel, Series, SeriesStyle } from "./types.js";

export interface PlotOptions {
  /** For `shownFigure`, and for the files of a batch run; by default plot-1, plot-2 and so on. */
  readonly name?: string;
  readonly title?: string;
  /** A label, or any fields of an axis, such as `{ log: true }`. */
  readonly x?: string | Partial<Axis>;
  readonly y?: string | Partial<Axis>;
  readonly style?: SeriesStyle;
}

/** One curve, or one for each column of a data frame or matrix. */
export type Curves = Numbers | FrameLike | MatrixInput;

const OPTIONS = ["name", "title", "x", "y", "style"];
let plots = 0;

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);
const isPlain = (value: unknown): boolean => Object.getPrototypeOf(Object(value)) === Object.prototype;

/** Named columns of numbers, with NaN for gaps. A frame's other columns are left out. */
function columnsOf(name: string, data: unknown): { name: string; values: Numbers }[] {
  if (isFrame(data)) {
    const columns = data.columns.map((label, j) => ({
      name: `${label}` === "0" && data.columns.length === 1 ? name : `${label}`,
      values: data.values.map((row) => (Array.isArray(row) ? row[j] : row) ?? Number.NaN),
    }));
    const numeric = columns.filter(({ values }) =>
      values.every((value) => /^(number|boolean)$/.test(typeof value)),
    );
    if (numeric.length === 0) throw new TypeError(`plot: ${name} has no column of numbers`);
    return numeric.map((column) => ({ ...column, values: column.values.map(Number) }));
  }
  const matrix = toDense(toMatrixWithGaps(`plot: ${name}`, data));
  if (matrix.data.length === 0) throw new RangeError(`plot: ${name} is empty`);
  if (Math.min(matrix.rows, matrix.columns) === 1) return [{ name, values: matrix.data }];
  return indices(matrix.columns).map((j) => ({ name: `column ${j}`, values: matrix.column(j) }));
}

/** Whether x goes back and forth, as a sample's does and a curve's does not. */
function isScattered(x: Numbers): boolean {
  const turns = indices(Math.max(0, x.length - 2)).filter(
    (k) => (x[k + 1] - x[k]) * (x[k + 2] - x[k + 1]) < 0,
  );
  return 4 * turns.length > x.length;
}

function curves(x: { name: string; values: Numbers }, ys: ReturnType<typeof columnsOf>): Picture {
  const odd = ys.find(({ values }) => values.length !== x.values.length);
  if (odd) throw new RangeError(`plot: x has ${x.values.length} values, but y has ${odd.values.length}`);
  const style = isScattered(x.values) ? "points" : "line";
  const series = ys.map(
    ({ name, values }): Series => ({ name, style, legend: ys.length > 1, x: x.values, y: values }),
  );
  const label = ys.length === 1 ? ys[0].name : "value";
  return { title: "", panels: [{ x: { label: x.name }, y: { label }, series }] };
}

function pictureOfPair(x: unknown, y: unknown): Picture {
  const ys = columnsOf("y", y);
  const categories = withoutFrames(x as never);
  if (Array.isArray(categories) && typeof categories[0] === "string") {
    const [label, measure] = [isFrame(x) ? x.columns[0] : "", ys.length === 1 ? ys[0].name : "value"];
    if (new Set(categories).size < (categories as string[]).length)
      throw new RangeError("plot: x is text, so each bar needs a name of its own");
    const bars = ys.map(({ name, values }) => ({ name, legend: ys.length > 1, y: values }));
    return { title: "", panels: [{ x: { label, categories }, y: { label: measure }, bars }] };
  }
  const xs = columnsOf("x", x);
  if (xs.length > 1) throw new RangeError(`plot: x must be one column, but has ${xs.length}`);
  return curves(xs[0], ys);
}

function pictureOf(data: unknown): Picture {
  const first = isList(data) ? data[0] : undefined;
  if (isPlain(first) && typeof first === "object" && first !== null) {
    if ("y" in first)
      return {
        title: "",
        panels: [{ x: { label: "x" }, y: { label: "y" }, series: data as Series[] }],
      };
    if ("x" in first && "lambda" in first) return pathPicture(data as Result[]);
  }
  const ofResult = typeof data === "object" && data && !isFrame(data) && resultPicture(data);
  if (ofResult) return ofResult;
  if (!isFrame(data)) {
    const matrix = toDense(toMatrixWithGaps("plot: the data", data));
    if (Math.min(matrix.rows, matrix.columns) > 1)
      return { title: `${matrix.rows} × ${matrix.columns}`, panels: [imagePanel([matrix])] };
  }
  const ys = columnsOf("y", data);
  const [{ name, values }] = ys;
  const isSparse =
    ys.length === 1 && 2 * Array.from(values).filter((value) => value === 0).length > values.length;
  return isSparse
    ? { title: "", panels: [stemPanel(values, name)] }
    : curves({ name: "index", values: indices(values.length) }, ys);
}

function adjusted(panel: Panel, { x, y, style }: PlotOptions): Panel {
  if ("image" in panel) return panel;
  const fields = (axis: PlotOptions["x"]): Partial<Axis> | undefined =>
    typeof axis === "string" ? { label: axis } : axis;
  const series =
    "series" in panel && style ? { series: panel.series.map((each) => ({ ...each, style })) } : {};
  return { ...panel, x: { ...panel.x, ...fields(x) }, y: { ...panel.y, ...fields(y) }, ...series } as Panel;
}

/** Shows y against x: a line, or points if x is in no order, or bars if it is text. */
export function plot(x: Numbers | FrameLike | readonly string[], y: Curves, options?: PlotOptions): Shown;
/** Shows a vector against its index, a matrix as an image, a data frame's columns, or the natural picture of a result. */
export function plot(data: object, options?: PlotOptions): Shown;
export function plot(data: unknown, second?: unknown, third?: PlotOptions): Shown {
  const isPair = second !== undefined && (!isPlain(second) || isFrame(second) || typeof second !== "object");
  const options = ((isPair ? third : second) ?? {}) as PlotOptions;
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) throw new RangeError(`plot: "${unknown}" is not an option; they are ${OPTIONS.join(", ")}`);
  const picture = withoutFrames<Picture>(isPair ? pictureOfPair(data, second) : pictureOf(data));
  const [main, ...rest] = picture.panels;
  const panel = adjusted(main, options);
  const ofAxes = "image" in panel ? "" : [panel.y.label, panel.x.label].filter(Boolean).join(" against ");
  const { name = `plot-${++plots}`, title = picture.title || ofAxes || name } = options;
  return show({ name, title, panels: [panel, ...rest] });
}
