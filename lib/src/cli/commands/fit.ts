import { InputError } from "../../core/errors.js";
import { type Table, writeAtomically } from "../../io/index.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { fitOnThreads } from "../../parallel/fit.js";
import { fitReport } from "../../tasks/fit-report.js";
import type { FitOptions, TargetInput } from "../../tasks/fitting/options.js";
import type { FitResult } from "../../tasks/fitting/result.js";
import { numberColumns } from "../../tasks/fitting/study.js";
import { summaryOf } from "../../tasks/summary-of.js";
import { type Answers, answersFor } from "../answers.js";
import { warnOfAxes } from "../axes.js";
import { checkColumns, columnNamed, columnsNamed } from "../columns.js";
import type { Invocation, OwnFlags, Report } from "../invocation.js";
import { readingOf } from "../memory.js";
import { extensionOf, type Labelled, modelWriter } from "../outputs.js";
import { rowNamesOf } from "../row-names.js";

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
    weights: columnNamed(table, weights),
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

/** The second file's target, in the order of the data's rows. */
function targetIn({ table, column, order }: Answers): TargetInput {
  const columns = column === undefined ? [...table.names.keys()] : [column];
  const settled = table.using(columns);
  const all = columns.flatMap((j) => settled.cells(j));
  const cells = order?.map((i) => all[i]) ?? all;
  return table.named && column !== undefined
    ? ({ [table.names[column]]: cells } as unknown as TargetInput)
    : cells;
}

export async function run(invocation: Invocation): Promise<Report> {
  const { files, flags, options, aliases, progress } = invocation;
  const whole = invocation.table(files[0]);
  const { features, ignore, keep, categories, group, weights } = flags;
  checkColumns(whole, [
    files[1] ? undefined : flags.target,
    features,
    ignore,
    keep,
    categories,
    group,
    weights,
    flags.rowNames,
  ]);
  const answers = files[1] === undefined ? undefined : answersFor(whole, invocation);
  Object.assign(aliases, { data: files[0], groups: "--group" }, answers && { target: files[1] });
  const place = answers ? undefined : (columnNamed(whole, flags.target) ?? whole.labelColumn);
  const rowNames = answers?.key ?? (flags.rowNames ? rowNamesOf(whole, flags) : undefined);
  const chosen = columnOptions(whole, flags);
  if (rowNames?.column !== undefined) chosen.ignore = [...(chosen.ignore ?? []), rowNames.column];
  const columns = numberColumns(
    whole.names,
    [place, chosen.weights as number | undefined],
    chosen,
    (_, list = []) => new Set(list as number[]),
  );
  const data = whole.using(columns);
  const target = answers ? targetIn(answers) : place;
  const settings = {
    ...options,
    ...chosen,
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
  warnOfAxes(data, result.support, invocation);
  const reading = readingOf(
    data,
    { columns: columns.filter((j) => j !== place), target: place, rowNames },
    flags,
  );
  const { definition: _, ...fields } = result;
  const writeModel = modelWriter(result, { names: {}, reading }, () => coefficientsOf(result));
  return {
    fields,
    summary: [summaryOf(result)["text/plain"]],
    write: (path) =>
      extensionOf(path) === ".html" ? writeAtomically(path, fitReport(result)) : writeModel(path),
  };
}
