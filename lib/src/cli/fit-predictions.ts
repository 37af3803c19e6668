import type { Table } from "../io/index.js";
import { isMissingLabel } from "../tables/cells.js";
import { asQuantity, textsOf } from "../tables/columns.js";
import { nameFinder } from "../tables/names.js";
import { type Cells, denseNumbers, toSource } from "../tables/source.js";
import type { Label } from "../tasks/models/labels.js";
import { type FitModel, likeliest } from "../tasks/models/table.js";
import { featureColumns } from "./dataset.js";
import type { Invocation, OwnFlags, Predictions } from "./invocation.js";

function targetColumn({ definition }: FitModel, table: Table, given: string | undefined): number | undefined {
  const { named, width, target, targetIndex } = definition;
  if (given !== undefined) return table.indexOf(given);
  if (named && table.named)
    return (target === undefined ? undefined : nameFinder(table.names)(target)) ?? table.labelColumn;
  return table.labelColumn ?? (table.names.length === width ? targetIndex : undefined);
}

/** A file may spell a class in its own way, as 1.0 for 1 or TRUE for true. */
function truthOf({ classes }: FitModel, cells: Cells, rows: number): (Label | undefined)[] {
  const numbers = denseNumbers((classes ? undefined : asQuantity(cells)) ?? cells, rows);
  const find = nameFinder(classes?.map(String) ?? []);
  return Array.from(numbers, (value, i) => {
    const text = cells.texts?.[i] ?? String(value);
    if (!classes) return Number.isNaN(value) ? undefined : value;
    return isMissingLabel(text)
      ? undefined
      : (classes[find(text) ?? -1] ?? classes.find((label) => Number(label) === value) ?? text);
  });
}

/** The columns that --features and --ignore leave, without their names. */
function chosenRows(table: Table, flags: OwnFlags): unknown[][] {
  const source = toSource("data", table);
  const target = flags.target === undefined ? undefined : table.indexOf(flags.target);
  const columns = featureColumns(table, flags, target).map((j) => textsOf(source.cells(j), table.rows));
  return Array.from({ length: table.rows }, (_, i) => columns.map((texts) => texts[i]));
}

/** A model of `fit` reads the raw table itself. */
export function fitPredictions(
  model: FitModel,
  table: Table,
  { flags, aliases, warn }: Invocation,
): Predictions {
  aliases.data = table.path;
  const isByPlace = !model.definition.named || !table.named;
  const data = isByPlace && (flags.features ?? flags.ignore) ? chosenRows(table, flags) : table;
  const { classes } = model;
  const probabilities = classes && model.probabilities(data, { onWarning: warn });
  const prediction = probabilities
    ? probabilities.map((row) => classes[likeliest(Float64Array.from(row), 0, 1)])
    : model.predict(data, { onWarning: warn });
  const chances = classes?.map((label, k): [string, number[]] => [
    `probability_${label}`,
    probabilities?.map((row) => row[k]) ?? [],
  ]);
  const target = targetColumn(model, table, flags.target);
  return {
    columns: { prediction, ...Object.fromEntries(chances ?? []) },
    probabilities,
    truth:
      target === undefined ? undefined : truthOf(model, toSource("data", table).cells(target), table.rows),
  };
}
