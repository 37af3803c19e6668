/** Applies each kind of saved model to the user's files. */
import { FileError } from "../io/index.js";
import { type AnyLoaded, isFit } from "../io/models/format.js";
import type { FileTable } from "../io/table.js";
import { nameFinder } from "../tables/names.js";
import { bagOfWords } from "../text/vocabulary.js";
import { fitPredictions } from "./fit-predictions.js";
import type { Invocation, Predictions } from "./invocation.js";
import { linearPredictions, namesInUse } from "./linear-predictions.js";
import { readMail } from "./mail.js";
import { readLike } from "./memory.js";
import { type Filled, isFilled, pairPredictions, readPairs } from "./pair-predictions.js";
import { copiedNames, namedBy, type RowNames, rowNamesOf, wantsRowNames } from "./row-names.js";

type Model = AnyLoaded;

async function mailPredictions(
  model: Extract<Model, { kind: "classifier" }>,
  files: readonly string[],
  invocation: Invocation,
): Promise<Predictions> {
  const messages = await readMail(files, invocation, "keep");
  const X = bagOfWords(
    messages.map(({ stems }) => stems),
    model.names.features as string[],
  );
  const known = <T>(values: ArrayLike<T>) =>
    Array.from(values, (value, i) => (messages[i].failure ? Number.NaN : value));
  return {
    columns: {
      file: messages.map(({ path }) => path),
      prediction: known(model.predict(X)),
      score: known(model.scores(X)),
      ...(messages.some(({ number }) => number > 1) && { message: messages.map(({ number }) => number) }),
    },
    causes: messages.flatMap(({ failure }) => failure ?? []),
  };
}

function neededNames(model: Exclude<Model, Filled>): readonly string[] | undefined {
  if (isFit(model))
    return model.definition.named && model.reading?.indexBase === undefined ? model.features : undefined;
  return namesInUse(model);
}

function rowNamesFor(
  { reading }: Model,
  table: FileTable,
  { taken }: Predictions,
  invocation: Invocation,
): RowNames | undefined {
  const { flags } = invocation;
  if (!wantsRowNames(flags)) return undefined;
  const same =
    !flags.rowNames && table.named && reading?.rowNames
      ? nameFinder(table.names)(reading.rowNames)
      : undefined;
  return copiedNames(
    same === undefined ? rowNamesOf(table, flags, taken) : namedBy(table, same),
    table,
    invocation,
  );
}

export async function predictions(
  model: Model,
  files: readonly string[],
  invocation: Invocation,
): Promise<Predictions & { rowNames?: RowNames }> {
  if (model.kind === "classifier" && model.names.source === "mail")
    return mailPredictions(model, files, invocation);
  if (files.length > 1) throw new FileError(files[1], "is one file too many: this model takes one table");
  const table = isFilled(model)
    ? readPairs(model, files[0], invocation)
    : readLike(model.reading, neededNames(model), files[0], invocation);
  const made = isFit(model)
    ? fitPredictions(model, table, invocation)
    : isFilled(model)
      ? pairPredictions(model, table, invocation)
      : linearPredictions(model, table, invocation);
  return { ...made, rowNames: rowNamesFor(model, table, made, invocation) };
}
