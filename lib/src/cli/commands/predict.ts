import { FileError, loadModel, writeAtomically, writeCsv, writeMatrix } from "../../io/index.js";
import { csvLines } from "../../io/write-csv.js";
import { DenseMatrix } from "../../linalg/dense.js";
import type { Label } from "../../tasks/models/labels.js";
import type { Invocation, Report } from "../invocation.js";
import { extensionOf } from "../outputs.js";
import { predictions } from "../predictions.js";
import { counted, short, toJson } from "../text.js";

function scoreOf(
  predicted: ArrayLike<Label>,
  truth: ArrayLike<Label>,
  classes: boolean,
): Record<string, number> {
  const mean = (loss: (guess: Label, actual: Label) => number): number =>
    Array.from(predicted).reduce<number>((sum, guess, i) => sum + loss(guess, truth[i]), 0) / truth.length;
  return classes
    ? { accuracy: mean((guess, actual) => Number(String(guess) === String(actual))) }
    : { rmse: Math.sqrt(mean((guess, actual) => (Number(guess) - Number(actual)) ** 2)) };
}

export async function run(invocation: Invocation): Promise<Report> {
  const [modelFile, ...files] = invocation.files;
  const model = loadModel(modelFile);
  if (model.status && model.status !== "converged")
    invocation.warn(`${modelFile} was saved from a run that had not converged (${model.status})`);
  const { columns, truth } = await predictions(model, files, invocation);
  const [header, values] = [Object.keys(columns), Object.values(columns)];
  const { length } = values[0];
  const score = truth ? scoreOf(columns.prediction, truth, model.kind === "classifier") : {};
  const main = columns.prediction ? [columns.prediction] : values;
  const fields = {
    predictions: columns.prediction ?? Array.from({ length }, (_, i) => values.map((column) => column[i])),
    scores: columns.score,
    files: columns.file,
    ...score,
  };
  function* rows(): Iterable<Label[]> {
    for (let i = 0; i < length; i++) yield values.map((column) => column[i]);
  }
  return {
    fields,
    summary: [
      [
        counted(length, "prediction"),
        ...Object.entries(score).map(([name, value]) => `${name} ${short(value)}`),
      ].join(", "),
    ],
    listing: () => csvLines(rows(), header, ","),
    write(path) {
      if (extensionOf(path) === ".json") return writeAtomically(path, `${toJson(fields)}\n`);
      if (extensionOf(path) !== ".npy") return writeCsv(path, rows(), { header });
      if (typeof main[0][0] === "string")
        throw new FileError(path, "cannot hold labels that are text; write .csv or .json");
      const numbers = DenseMatrix.from(length, main.length, (i, j) => Number(main[j][i]));
      writeMatrix(path, columns.prediction ? numbers.data : numbers);
    },
  };
}
