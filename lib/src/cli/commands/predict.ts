import { FileError, loadModel, writeAtomically, writeCsv, writeMatrix } from "../../io/index.js";
import type { AnyLoaded } from "../../io/models/format.js";
import { csvLines } from "../../io/write-csv.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Label } from "../../tasks/models/labels.js";
import type { Invocation, Report } from "../invocation.js";
import { extensionOf } from "../outputs.js";
import { predictions } from "../predictions.js";
import { counted, short, toJson } from "../text.js";

const MOST_CAUSES = 30;

function scoreOf(
  predicted: ArrayLike<Label>,
  truth: ArrayLike<Label | undefined>,
  classes: boolean,
): Record<string, number> {
  const known = Array.from(truth, (_, i) => i).filter(
    (i) => truth[i] !== undefined && !Number.isNaN(predicted[i]),
  );
  if (known.length === 0) return {};
  const mean = (loss: (guess: Label, actual: Label) => number): number =>
    known.reduce((sum, i) => sum + loss(predicted[i], truth[i] as Label), 0) / known.length;
  return classes
    ? { accuracy: mean((guess, actual) => Number(String(guess) === String(actual))) }
    : { rmse: Math.sqrt(mean((guess, actual) => (Number(guess) - Number(actual)) ** 2)) };
}

export async function run(invocation: Invocation): Promise<Report> {
  const [modelFile, ...files] = invocation.files;
  const model = loadModel(modelFile) as AnyLoaded;
  if (model.status && model.status !== "converged")
    invocation.warn(`${modelFile} was saved from a run that had not converged (${model.status})`);
  const bare = invocation.flags.out?.find((path) => extensionOf(path) === ".npy");
  if (bare && "classes" in model && model.classes?.some((label) => typeof label === "string"))
    throw new FileError(bare, "cannot hold labels that are text; write .csv or .json");
  const {
    columns,
    truth,
    truths = [],
    probabilities,
    causes = [],
    rowNames,
  } = await predictions(model, files, invocation);
  const values = Object.values(columns);
  const header = [...(rowNames ? [rowNames.heading] : []), ...Object.keys(columns)];
  const { length } = values[0];
  const rmses = truths.map((known, o) => scoreOf(values[o], known, false).rmse);
  const pooled =
    rmses.length > 0 && rmses.every(Number.isFinite)
      ? { rmse: Math.hypot(...rmses) / Math.sqrt(rmses.length) }
      : {};
  const score = truth ? scoreOf(columns.prediction, truth, "classes" in model) : pooled;
  const main = columns.prediction ? [columns.prediction] : values;
  const unknown = Array.from(main[0]).filter((value) => Number.isNaN(value)).length;
  if (unknown > 0) {
    const subject = `${unknown} of ${counted(length, "prediction")} ${unknown === 1 ? "is" : "are"} unknown, and given as NaN:`;
    invocation.warn([subject, ...causes.slice(0, MOST_CAUSES)].join("\n  "));
  }
  const fields = {
    predictions: columns.prediction ?? Array.from({ length }, (_, i) => values.map((column) => column[i])),
    scores: columns.score,
    files: columns.file,
    messages: columns.message,
    rowNames: rowNames?.names,
    unknown: unknown || undefined,
    ...(probabilities && "classes" in model && { classes: model.classes, probabilities }),
    ...score,
    ...("rmse" in pooled && rmses.length > 1 && { rmses }),
  };
  function* rows(): Iterable<Label[]> {
    for (let i = 0; i < length; i++)
      yield [...(rowNames ? [rowNames.names[i]] : []), ...values.map((column) => column[i])];
  }
  return {
    fields,
    summary: [
      [
        counted(length, "prediction"),
        ...(unknown > 0 ? [`${unknown} unknown`] : []),
        ...Object.entries(score).map(([name, value]) => `${name} ${short(value)}`),
        ...("rmse" in pooled && rmses.length > 1 ? [`for each output ${rmses.map(short).join(", ")}`] : []),
      ].join(", "),
    ],
    listing: () => csvLines(rows(), header, ","),
    write(path) {
      if (extensionOf(path) === ".json") return writeAtomically(path, `${toJson(fields)}\n`);
      if (extensionOf(path) !== ".npy") return writeCsv(path, rows(), { header });
      const numbers = DenseMatrix.from(length, main.length, (i, j) => Number(main[j][i]));
      writeMatrix(path, columns.prediction ? numbers.data : numbers);
    },
  };
}
