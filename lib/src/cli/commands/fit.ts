import { InputError } from "../../core/errors.js";
import { type Table, writeAtomically } from "../../io/index.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { fitOnThreads } from "../../parallel/fit.js";
import { fitReport } from "../../tasks/fit-report.js";
import type { FitOptions } from "../../tasks/fitting/options.js";
import type { FitResult } from "../../tasks/fitting/result.js";
import { summaryOf } from "../../tasks/summary-of.js";
import { columnsNamed } from "../dataset.js";
import type { Invocation, OwnFlags, Report } from "../invocation.js";
import { extensionOf, type Labelled, modelWriter } from "../outputs.js";

export const extensions = [".json", ".html", ".csv", ".tsv", ".npy"];
const TICK_MS = 200;

function classWeightsOf(text: string | undefined): FitOptions["classWeights"] {
  if (text === undefined || text === "balanced") return text;
  const pairs = text.split(",").map((pair) => /^(.+)=\s*([\d.e+-]+)\s*$/i.exec(pair));
  return Object.fromEntries(
    pairs.map((pair) => {
      if (!pair) throw new InputError("classWeights", "must be balanced, or a list such as yes=5,no=1");
      return [pair[1].trim(), Number(pair[2])];
    }),
  );
}

/** The command counts columns from 1, and the library from 0. */
function columnOptions(
  table: Table,
  { features, ignore, keep, categories, group, weights }: OwnFlags,
): FitOptions {
  const places = (lists?: readonly string[]): number[] | undefined => lists && columnsNamed(table, lists);
  return {
    features: places(features),
    ignore: places(ignore),
    keep: places(keep),
    categories: places(categories),
    groups: group?.map((list) => columnsNamed(table, [list])),
    weights: weights === undefined ? undefined : table.indexOf(weights),
  };
}

function coefficientsOf({ coefficients, intercept, classes }: FitResult): Labelled {
  const rows = [...Object.values(coefficients), intercept].map((entry) => [entry].flat());
  return {
    values: DenseMatrix.from(rows.length, rows[0].length, (i, k) => rows[i][k]),
    header: Array.isArray(intercept) ? classes?.map(String) : ["coefficient"],
    rowNames: [...Object.keys(coefficients), "(intercept)"],
  };
}

export async function run({ files, flags, options, aliases, table, progress }: Invocation): Promise<Report> {
  if (files[1] !== undefined && flags.target !== undefined)
    throw new InputError("target", "cannot go with a second file; give one of them");
  const [data, answers] = files.map(table);
  Object.assign(aliases, { data: files[0], groups: "--group" }, answers && { target: files[1] });
  const target = answers ?? (flags.target === undefined ? undefined : data.indexOf(flags.target));
  const settings = {
    ...options,
    ...columnOptions(data, flags),
    classWeights: classWeightsOf(flags.classWeights),
    threads: flags.threads,
  };
  let stage = "cross-validating";
  const onProgress = (done: number, total: number): void => {
    stage = done < total ? `cross-validating, ${done} of ${total} fits done` : "fitting the final model";
    progress(stage);
  };
  // The threads report only as each fold ends, and a fold may be long.
  const ticker = setInterval(() => progress(stage), TICK_MS);
  const result = await fitOnThreads(data, target, { ...settings, onProgress }).finally(() =>
    clearInterval(ticker),
  );
  const { definition: _, ...fields } = result;
  const writeModel = modelWriter(result, {}, () => coefficientsOf(result));
  return {
    fields,
    summary: [summaryOf(result)["text/plain"]],
    write: (path) =>
      extensionOf(path) === ".html" ? writeAtomically(path, fitReport(result)) : writeModel(path),
  };
}
