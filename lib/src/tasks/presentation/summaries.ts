/** What each kind of result shows: its status first, then what it is made of. */

import type { Status } from "../../core/driver.js";
import { corners, largestEntries } from "../../display/arrays.js";
import { type Grid, stems, thumbnail } from "../../display/pictures.js";
import { brief, counted, type Summary } from "../../display/summary.js";
import type { DenseMatrix } from "../../linalg/dense.js";
import type { Complex } from "../../linalg/factor/general-eigen.js";
import type { SparseMatrix } from "../../linalg/sparse.js";
import type { ImputeMethod } from "../../solvers/imputation/auto.js";
import { modulus } from "../../solvers/systems/pole-cascade.js";

type Names = readonly string[] | undefined;

/** The fields of any result or loaded model. Which of them it has tells its kind. */
interface Fields {
  status?: Status;
  reason?: string;
  x?: Float64Array;
  weights?: Float64Array;
  classes?: unknown[];
  rank?: number;
  left?: DenseMatrix;
  right?: DenseMatrix;
  singularValues?: Float64Array;
  impulseResponse?: Float64Array;
  impulseResponses?: Float64Array[][];
  notes?: string[];
  poles?: Complex[];
  stable?: boolean;
  loadings?: DenseMatrix;
  supports?: number[][];
  explainedVarianceRatio?: Float64Array;
  channels?: DenseMatrix[];
  image?: DenseMatrix;
  parts?: { known: SparseMatrix };
  method?: ImputeMethod;
  heldOut?: { error: number; meansError: number };
  lambda?: number;
  residual?: number;
}

const FACTS = [
  "intercept",
  "bias",
  "residual",
  "simulationResidual",
  "fit",
  "heldOutFit",
  "delay",
  "loss",
  "accuracy",
  "violation",
  "epsilon",
  "lambda",
  "sigma",
  "objective",
  "iterations",
];

const nonzerosIn = (x: Float64Array): number => x.reduce((count, entry) => count + Number(entry !== 0), 0);

function sparseVector(x: Float64Array, label: string, names: Names): Summary {
  return {
    headline: `${counted(nonzerosIn(x), "nonzero")} of ${x.length}`,
    ...largestEntries(x, label, names),
  };
}

function classifier(weights: Float64Array, classes: unknown[], names: Names): Summary {
  const summary = sparseVector(weights, "weight", names);
  return {
    ...summary,
    headline: `${summary.headline}, for ${brief(classes[1])} against ${brief(classes[0])}`,
  };
}

function lowRank({ rank, singularValues: values }: Fields, left: Grid, right: Grid): Summary {
  const headline = `rank ${rank}, ${left.rows} × ${right.rows}`;
  if (!values?.length) return { headline };
  return {
    headline,
    table: corners([values.length, 1], (i) => values[i], ["singular value"]),
    picture: () => stems(values),
  };
}

export function imputationName(method: ImputeMethod, rank = 0): string {
  if (method === "factors") return `offsets and ${counted(rank, "factor")}`;
  return `the columns' ${method}`;
}

function imputed({ method, rank, heldOut }: Fields, { rows, columns }: SparseMatrix): Summary {
  return {
    headline: `${rows} × ${columns} filled${method ? ` by ${imputationName(method, rank)}` : ""}`,
    facts: heldOut && { "held-out error": heldOut.error, "that of the means": heldOut.meansError },
  };
}

function system(responses: Float64Array[][], poles: Complex[], stable?: boolean): Summary {
  const [inputs, outputs] = [responses[0].length, responses.length];
  const channels =
    inputs * outputs > 1 ? `, ${counted(inputs, "input")} and ${counted(outputs, "output")}` : "";
  const cell = (i: number, j: number): number => [poles[i].real, poles[i].imaginary, modulus(poles[i])][j];
  return {
    headline: `order ${poles.length}, ${stable ? "stable" : "unstable"}${channels}`,
    table:
      poles.length > 0 ? corners([poles.length, 3], cell, ["pole, real", "imaginary", "modulus"]) : undefined,
    picture: () => stems(responses[0][0]),
  };
}

function components(
  { supports = [], explainedVarianceRatio: shares }: Fields,
  loadings: DenseMatrix,
  names: Names,
): Summary {
  const used = [...new Set(supports.flat())];
  const heading = (c: number): string => (shares ? `${c} (${(100 * shares[c]).toFixed(1)}%)` : `${c}`);
  return {
    headline: `${counted(loadings.columns, "component")} on ${used.length} of ${counted(loadings.rows, "column")}`,
    table: corners(
      [used.length, loadings.columns],
      (i, c) => loadings.get(used[i], c),
      supports.map((_, c) => heading(c)),
      used.map((j) => names?.[j] ?? j),
    ),
    picture: () => stems(loadings.column(0)),
  };
}

export function imageSummary(channels: readonly DenseMatrix[]): Summary {
  const [{ rows, columns }] = channels;
  return {
    headline: `image ${rows} × ${columns}, ${counted(channels.length, "channel")}`,
    picture: () => thumbnail(channels),
  };
}

function bodyOf(result: Fields, names: Names): Summary {
  const { x, weights, classes, left, right, impulseResponse, poles, loadings, channels } = result;
  if (result.parts) return imputed(result, result.parts.known);
  if (x) return sparseVector(x, "x", names);
  if (weights && classes) return classifier(weights, classes, names);
  if (left && right) return lowRank(result, left, right);
  if (impulseResponse && poles) return system([[impulseResponse]], poles, result.stable);
  if (result.impulseResponses && poles) return system(result.impulseResponses, poles, result.stable);
  if (loadings) return components(result, loadings, names);
  if (channels) return imageSummary(channels);
  return result.image ? imageSummary([result.image]) : { headline: "result" };
}

export function resultSummary(result: Fields, names: Names): Summary {
  const body = bodyOf(result, names);
  const fields = result as Record<string, unknown>;
  return {
    ...body,
    headline: result.status ? `${result.status}: ${body.headline}` : body.headline,
    facts:
      body.facts ??
      Object.fromEntries(
        FACTS.filter((name) => name !== "intercept" || fields[name]).map((name) => [name, fields[name]]),
      ),
    notes: [
      ...(result.reason ? [`Stopped because ${result.reason}.`] : []),
      ...(result.notes ?? []),
      `Fields: ${Object.getOwnPropertyNames(result)
        .filter((name) => name !== "names")
        .join(", ")}`,
    ],
  };
}

/** One row for each λ at which the support changes, with the columns that enter and leave there. */
export function pathSummary(path: readonly Fields[], names: Names): Summary {
  const points = path.flatMap(({ x, lambda, residual }) => (x ? [{ x, lambda, residual }] : []));
  const rows = points.flatMap(({ x, lambda, residual }, k) => {
    const before = points[k - 1]?.x;
    const changes: string[] = [];
    for (let j = 0; j < x.length; j++)
      if (!x[j] !== !before?.[j]) changes.push(`${x[j] ? "+" : "−"}${names?.[j] ?? j}`);
    return changes.length > 0 ? [[k, lambda, nonzerosIn(x), residual, changes.join(" ")]] : [];
  });
  return {
    headline: `${path.find(({ status }) => status !== "converged")?.status ?? "converged"}: path of ${counted(path.length, "result")}`,
    table: corners(
      [rows.length, 4],
      (i, j) => rows[i][j + 1],
      ["lambda", "nonzeros", "residual", "change"],
      rows.map(([k]) => k),
    ),
    picture: () => stems(points.map(({ x }) => nonzerosIn(x))),
  };
}
