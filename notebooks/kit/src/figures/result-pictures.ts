/** The natural picture of each kind of result. */
import type { Complex, CrossValidation, DenseMatrix, FitResult } from "quasinorm";
import { norm } from "quasinorm/linalg";
import { PALETTE } from "./colors.js";
import { fitPicture } from "./fit-picture.js";
import { GUIDE } from "./style.js";
import type { LinePanel, Panel, Series } from "./types.js";

/** The fields of any result or loaded model. Which of them it has tells its kind. */
export interface Result {
  readonly status?: string;
  readonly features?: readonly string[];
  readonly x?: Float64Array;
  readonly weights?: Float64Array;
  readonly lambda?: number;
  readonly crossValidation?: CrossValidation;
  readonly singularValues?: Float64Array;
  readonly left?: DenseMatrix;
  readonly right?: DenseMatrix;
  readonly impulseResponse?: Float64Array;
  readonly impulseResponses?: readonly (readonly Float64Array[])[];
  readonly names?: { readonly targets?: readonly string[] };
  readonly poles?: readonly Complex[];
  readonly loadings?: DenseMatrix;
  readonly channels?: readonly DenseMatrix[];
  readonly image?: unknown;
  readonly heldOut?: { readonly error?: number; readonly meansError?: number };
  readonly units?: string;
}

export interface Picture {
  /** Empty where the axes say it all. */
  readonly title: string;
  readonly panels: Panel[];
}

const MOST_LABELS = 12;

export const indices = (length: number, first = 0): number[] => Array.from({ length }, (_, k) => first + k);
const supportOf = (x: ArrayLike<number>): number[] => indices(x.length).filter((j) => x[j] !== 0);

/** The largest entries whose names do not run into each other. Sizes are shares of a small panel. */
function withRoomForLabels(
  x: ArrayLike<number>,
  support: readonly number[],
  names: readonly string[],
): number[] {
  const largest = support.toSorted((i, j) => Math.abs(x[j]) - Math.abs(x[i])).slice(0, MOST_LABELS);
  const clashes = (i: number, j: number): boolean =>
    Math.abs(x[i] - x[j]) < 0.09 * Math.abs(x[largest[0]]) &&
    Math.abs(i - j) / x.length < 0.022 * (1 + names[Math.min(i, j)].length);
  const kept: number[] = [];
  for (const j of largest) if (!kept.some((i) => clashes(i, j))) kept.push(j);
  return kept;
}

/** The nonzeros as stems, the largest with their names. */
export function stemPanel(x: ArrayLike<number>, label: string, names?: readonly string[]): LinePanel {
  const support = supportOf(x);
  const largest = names ? withRoomForLabels(x, support, names) : [];
  const ends = [-0.5, x.length - 0.5];
  return {
    x: { label: names ? "column" : "index", ticks: x.length <= MOST_LABELS ? indices(x.length) : undefined },
    y: { label },
    series: [
      {
        name: label,
        legend: false,
        style: "stems",
        x: support,
        y: support.map((j) => x[j]),
        labels: names && support.map((j) => names[j]),
      },
    ],
    // The baseline also keeps the entries that are zero in view.
    segments: [{ from: [ends[0], 0], to: [ends[1], 0] }],
    annotations: largest.map((j) => ({ x: j, y: x[j], text: `${names?.[j]}` })),
  };
}

function validationPanel({ lambdas, errors, standardErrors }: CrossValidation, chosen = 0): LinePanel[] {
  if (!errors.some(Number.isFinite) || !lambdas.some((lambda) => lambda > 0)) return [];
  const edge = (side: number): Float64Array => errors.map((error, k) => error + side * standardErrors[k]);
  const series = [
    {
      name: "held-out error",
      legend: false,
      color: GUIDE,
      x: lambdas,
      y: errors,
      lower: edge(-1),
      upper: edge(1),
    },
  ];
  const rules = chosen > 0 ? [{ x: chosen, label: "chosen" }] : [];
  return [{ x: { label: "λ", log: true }, y: { label: "held-out mean squared error" }, series, rules }];
}

function polePanel(poles: readonly Complex[]): LinePanel {
  const angles = indices(121).map((k) => (Math.PI * k) / 60);
  const circle = {
    name: "unit circle",
    legend: false,
    color: GUIDE,
    x: angles.map(Math.cos),
    y: angles.map(Math.sin),
  };
  const found: Series = {
    name: "poles",
    legend: false,
    style: "points",
    x: poles.map(({ real }) => real),
    y: poles.map(({ imaginary }) => imaginary),
  };
  return {
    title: "Poles",
    x: { label: "real" },
    y: { label: "imaginary" },
    series: [circle, found],
    equalAspect: true,
  };
}

/** A panel for each output, with a line for each input. */
function responsePanels({ impulseResponses = [], features, names }: Result): LinePanel[] {
  return impulseResponses.map((responses, o) => ({
    title: `Impulse responses of ${names?.targets?.[o] ?? `output ${o + 1}`}`,
    x: { label: "k" },
    y: { label: "h[k]" },
    series: responses.map((y, j) => ({ name: features?.[j] ?? `input ${j + 1}`, x: indices(y.length), y })),
  }));
}

function systemPanels(response: Float64Array, poles: readonly Complex[]): LinePanel[] {
  const stems: Series = {
    name: "h",
    legend: false,
    style: "stems",
    x: indices(response.length),
    y: response,
  };
  return [
    { title: "Impulse response", x: { label: "k" }, y: { label: "h[k]" }, series: [stems] },
    polePanel(poles),
  ];
}

export function imagePanel(channels: readonly DenseMatrix[]): Panel {
  const [red, green, blue] = channels;
  return { image: blue ? { red, green, blue } : red, width: 420 };
}

function imputationPicture(errors: number[], units?: string): Picture {
  const x = { label: "gaps filled by", categories: ["the model", "the columns' means"] };
  const y = { label: units === "mixed" ? "RMS error, in standard deviations" : "RMS error" };
  return { title: "Held-out cells", panels: [{ x, y, bars: [{ name: "error", legend: false, y: errors }] }] };
}

function body(result: Result): Picture | undefined {
  const {
    x = result.weights,
    features,
    left,
    right,
    impulseResponse,
    poles,
    loadings,
    crossValidation,
  } = result;
  const { error, meansError } = result.heldOut ?? {};
  if (error !== undefined && meansError !== undefined)
    return imputationPicture([error, meansError], result.units);
  if (x instanceof Float64Array) {
    const validation = crossValidation ? validationPanel(crossValidation, result.lambda) : [];
    const panels = [stemPanel(x, result.x ? "x" : "weight", features), ...validation];
    return { title: `${supportOf(x).length} of ${x.length} entries are not zero`, panels };
  }
  if (left && right) {
    // A saved model holds its factors alone, whose columns are orthogonal.
    const values =
      result.singularValues ?? indices(left.columns).map((c) => norm(left.column(c)) * norm(right.column(c)));
    const series: Series[] = [
      { name: "singular value", legend: false, style: "stems", x: indices(values.length, 1), y: values },
    ];
    const axis = {
      label: "i",
      domain: [0, values.length + 1],
      ticks: values.length <= MOST_LABELS ? indices(values.length, 1) : undefined,
    };
    return { title: `Rank ${values.length}`, panels: [{ x: axis, y: { label: "singular value" }, series }] };
  }
  if (impulseResponse && poles)
    return { title: `Order ${poles.length}`, panels: systemPanels(impulseResponse, poles) };
  if (result.impulseResponses && poles)
    return {
      title: `Order ${poles.length}`,
      panels: [...responsePanels(result), polePanel(poles)],
    };
  if (loadings) {
    const panels = indices(loadings.columns).map((c) => ({
      title: `Component ${c}`,
      ...stemPanel(loadings.column(c), "loading", features),
    }));
    return { title: "Sparse principal components", panels };
  }
  const channels = result.channels ?? (result.image ? [result.image as DenseMatrix] : undefined);
  if (!result.channels && channels?.[0].rows === 1) {
    const y = channels[0].data;
    const series: Series[] = [{ name: "signal", legend: false, x: indices(y.length), y }];
    return {
      title: `${y.length} samples`,
      panels: [{ x: { label: "sample" }, y: { label: "value" }, series }],
    };
  }
  return (
    channels && {
      title: `${channels[0].rows} × ${channels[0].columns} pixels`,
      panels: [imagePanel(channels)],
    }
  );
}

const withStatus = (picture: Picture, status?: string): Picture =>
  status ? { ...picture, title: `${picture.title} (${status})` } : picture;

export function resultPicture(result: Result): Picture | undefined {
  const picture = "definition" in result ? fitPicture(result as FitResult) : body(result);
  return picture && withStatus(picture, result.status);
}

/** Each coefficient against λ. The first to enter have colours and names; the rest are one grey series. */
export function pathPicture(path: readonly Result[]): Picture {
  const lambdas = path.map(({ lambda }) => lambda as number);
  const entering = [...new Set(path.flatMap(({ x }) => supportOf(x as Float64Array)))];
  const curve = (j: number): number[] => path.map(({ x }) => (x as Float64Array)[j]);
  const [named, others] = [entering.slice(0, PALETTE.length), entering.slice(PALETTE.length)];
  const grey = {
    name: `${others.length} more`,
    color: "#bbbbbb",
    x: others.flatMap(() => [...lambdas, NaN]),
    y: others.flatMap((j) => [...curve(j), NaN]),
  };
  const series: Series[] = [
    ...(others.length > 0 ? [grey] : []),
    ...named.map((j) => ({ name: path[0].features?.[j] ?? `x[${j}]`, x: lambdas, y: curve(j) })),
    ...(entering.length === 0 ? [{ name: "all", x: lambdas, y: curve(0) }] : []),
  ];
  const panels = [
    { x: { label: "λ", log: lambdas.every((lambda) => lambda > 0) }, y: { label: "coefficient" }, series },
  ];
  const status = path.find((point) => point.status !== "converged")?.status ?? "converged";
  return withStatus({ title: `A path of ${path.length} fits`, panels }, status);
}
