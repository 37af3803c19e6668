/** From the caller's table and options to plain data that any thread can work on. */
import { InputError } from "../../core/errors.js";
import { counted } from "../../display/summary.js";
import { gather } from "../../linalg/vector.js";
import { quote } from "../../tables/cells.js";
import { type Column, type Reading, readColumn } from "../../tables/columns.js";
import { isSparse } from "../../tables/design.js";
import { learnCodes, RowSet } from "../../tables/encoding.js";
import { columnFinder, listed } from "../../tables/names.js";
import { columnNotes, setAsideNotes } from "../../tables/notes.js";
import { type Allocate, type Source, toSource } from "../../tables/source.js";
import type { Layout } from "../../tables/terms.js";
import type { ColumnRef, FitOptions } from "./options.js";
import { isColumnRef, type Outcomes, ownCells, readOutcomes } from "./outcomes.js";

export interface Study extends Outcomes {
  readonly columns: readonly Column[];
  /** For each group, the places in `columns` of those that enter together. Group 0 is the constant, and has none. */
  readonly groups: readonly (readonly number[])[];
  /** The groups that are always in, 0 first. */
  readonly fixed: readonly number[];
  readonly sparse: boolean;
  /** How many groups the model is to have, with the fixed ones, if the caller has said. */
  readonly size?: number;
}

type Places = (argument: string, columns?: readonly ColumnRef[]) => Set<number>;

function readColumns(
  source: Source,
  taken: ReadonlySet<number | undefined>,
  options: FitOptions,
  placesOf: Places,
): Map<number, Reading> {
  const [ignored, kept, categories] = (["ignore", "keep", "categories"] as const).map((key) =>
    placesOf(key, options[key]),
  );
  const named = options.features && placesOf("features", options.features);
  const readings = new Map<number, Reading>();
  for (const [j, name] of source.names.entries()) {
    if (kept.has(j) && (taken.has(j) || ignored.has(j)))
      throw new InputError(
        "keep",
        `${quote(name)} is ${ignored.has(j) ? "ignored" : "the target or the weights"}, so it cannot be kept`,
      );
    if (taken.has(j) || ignored.has(j) || (named && !named.has(j) && !kept.has(j))) continue;
    const reading = readColumn(
      name,
      j,
      source.cells(j),
      source.rows,
      categories.has(j) ? "category" : kept.has(j) ? "keep" : undefined,
    );
    if (reading.setAside && kept.has(j))
      throw new InputError("keep", `${quote(name)} is ${reading.setAside}, so it cannot be kept`);
    readings.set(j, reading);
  }
  return readings;
}

/** The columns that may be read as numbers. */
export function numberColumns(
  names: readonly string[],
  taken: readonly (number | undefined)[],
  { features, keep = [], ignore = [], categories = [] }: FitOptions,
  placesOf: Places,
): number[] {
  const wanted = features && new Set([...placesOf("features", features), ...placesOf("keep", keep)]);
  const others = new Set([...placesOf("ignore", ignore), ...placesOf("categories", categories)]);
  return [...names.keys()].filter((j) => taken.includes(j) || (wanted?.has(j) !== false && !others.has(j)));
}

function groupColumns(columns: readonly Column[], options: FitOptions, placesOf: Places): number[][] {
  const owners = new Map<number, number[]>();
  for (const list of Object.values(options.groups ?? [])) {
    const members: number[] = [];
    for (const j of placesOf("groups", list)) {
      if (owners.has(j))
        throw new InputError(
          "groups",
          `${quote(columns.find(({ index }) => index === j)?.name ?? String(j))} is in two groups`,
        );
      owners.set(j, members);
    }
  }
  const groups: number[][] = [[]];
  for (const [c, { index }] of columns.entries()) {
    const members = owners.get(index) ?? [];
    if (members.push(c) === 1) groups.push(members);
  }
  return groups;
}

export function studyOf(
  data: unknown,
  target: unknown,
  options: FitOptions,
  allocate?: Allocate,
): { study: Study; layout: Layout; notes: string[] } {
  const whole = toSource("data", data, allocate);
  if (whole.rows === 0) throw new InputError("data", "has no rows");
  const find = columnFinder(whole);
  const placesOf: Places = (argument, list = []) => new Set(list.map((column) => find(argument, column)));
  const given = target ?? whole.labelColumn;
  if (given === undefined)
    throw new InputError(
      "target",
      `is needed, to say what to predict. The columns are ${listed(whole.names, 30)}`,
    );
  const [targetAt, weightsAt] = Object.entries({ target: given, weights: options.weights }).map(
    ([argument, value]) => (isColumnRef(value) ? find(argument, value) : undefined),
  );
  const source = whole.using?.(numberColumns(whole.names, [targetAt, weightsAt], options, placesOf)) ?? whole;
  const notes: string[] = [];
  const answers =
    targetAt === undefined
      ? ownCells("target", given, source, notes)
      : { cells: source.cells(targetAt), name: source.names[targetAt] };
  const weights =
    weightsAt === undefined
      ? options.weights && ownCells("weights", options.weights, source, notes).cells
      : source.cells(weightsAt);
  const outcomes = readOutcomes(source, answers, weights || undefined, options, notes);

  const readings = readColumns(source, new Set([targetAt, weightsAt, source.labelColumn]), options, placesOf);
  const columns = [...readings.values()].map(({ column }) => column).filter((column) => column !== undefined);
  const setAside = setAsideNotes(source.names, readings);
  if (columns.length === 0)
    throw new InputError("data", ["has no usable column beside the target.", ...setAside].join(" "));
  const categories = [...columns.keys()].filter((c) => columns[c].levels);
  const codes = learnCodes(
    columns,
    categories,
    new RowSet(outcomes.rows, gather(outcomes.weights, outcomes.rows), source.rows),
  );
  notes.push(...setAside, ...columnNotes([...readings.values()], codes));

  const groups = groupColumns(columns, options, placesOf);
  const kept = placesOf("keep", options.keep);
  const fixed = [...groups.keys()].filter(
    (g) => g === 0 || groups[g].some((c) => kept.has(columns[c].index)),
  );
  const size = options.nonzeros === undefined ? undefined : Math.min(options.nonzeros + 1, groups.length);
  if (size !== undefined && size < fixed.length)
    throw new InputError(
      "nonzeros",
      `is ${options.nonzeros}, but it counts the ${counted(fixed.length - 1, "column")} that must stay in`,
    );
  return {
    study: { ...outcomes, columns, groups, fixed, size, sparse: isSparse(columns, codes, source.rows) },
    layout: { named: source.named, width: source.names.length, target: answers.name, targetIndex: targetAt },
    notes,
  };
}
