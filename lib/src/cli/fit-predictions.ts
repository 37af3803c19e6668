import type { LoadedFit } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import { nameFinder } from "../tables/names.js";
import { toSource } from "../tables/source.js";
import { placesOf } from "../tables/terms.js";
import { type FitModel, likeliest } from "../tasks/models/table.js";
import { columnNamed, featureColumns } from "./columns.js";
import type { Invocation, OwnFlags, Predictions } from "./invocation.js";
import { warnOfUnits } from "./memory.js";
import { truthOf } from "./truth.js";

function targetColumn(
  { definition }: FitModel,
  table: FileTable,
  given: string | undefined,
): number | undefined {
  const { named, width, target, targetIndex } = definition;
  if (given !== undefined) return table.indexOf(given);
  if (named && table.named)
    return (target === undefined ? undefined : nameFinder(table.names)(target)) ?? table.labelColumn;
  return table.labelColumn ?? (table.names.length === width ? targetIndex : undefined);
}

/** The columns that --features and --ignore leave, without their names. */
function chosenRows(table: FileTable, flags: OwnFlags): unknown[][] {
  const target = columnNamed(table, flags.target);
  const chosen = featureColumns(table, flags, target);
  const settled = table.using(chosen);
  const columns = chosen.map((j) => settled.cells(j));
  return Array.from({ length: table.rows }, (_, i) => columns.map((cells) => cells[i]));
}

/** The table with the decimal mark of the model's numbers, and the places of its terms. */
function settled(
  { definition, reading, classes }: LoadedFit,
  whole: FileTable,
  target: number | undefined,
  invocation: Invocation,
): [FileTable, (number | undefined)[]] {
  const { terms } = definition;
  const places = placesOf(terms, definition, toSource("data", whole));
  const numeric = places.flatMap((place, t) =>
    place !== undefined && terms[t].type === "number" ? [[terms[t].index, place] as const] : [],
  );
  const table = whole.using([
    ...numeric.map(([, place]) => place),
    ...(classes || target === undefined ? [] : [target]),
  ]);
  warnOfUnits(table, reading, numeric, invocation);
  return [table, places];
}

/** A model of `fit` reads the raw table itself. */
export function fitPredictions(model: LoadedFit, whole: FileTable, invocation: Invocation): Predictions {
  const { flags, aliases, warn } = invocation;
  aliases.data = whole.path;
  const isChosen = (!model.definition.named || !whole.named) && Boolean(flags.features ?? flags.ignore);
  const target = targetColumn(model, whole, flags.target);
  const [table, places] = isChosen ? [whole, []] : settled(model, whole, target, invocation);
  const data = isChosen ? chosenRows(table, flags) : table;
  const { classes } = model;
  const probabilities = classes && model.probabilities(data, { onWarning: warn });
  const prediction = probabilities
    ? probabilities.map((row) => classes[likeliest(Float64Array.from(row), 0, 1)])
    : model.predict(data, { onWarning: warn });
  const chances = classes?.map((label, k): [string, number[]] => [
    `probability_${label}`,
    probabilities?.map((row) => row[k]) ?? [],
  ]);
  return {
    columns: { prediction, ...Object.fromEntries(chances ?? []) },
    probabilities,
    truth: target === undefined ? undefined : truthOf(table, target, classes, invocation),
    taken: [...places, target],
  };
}
