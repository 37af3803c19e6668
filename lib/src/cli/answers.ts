/** The target in a file of its own, and how its rows pair with the data's. */
import { InputError } from "../core/errors.js";
import { FileError } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import { areDistinct, nameFinder } from "../tables/names.js";
import { type Pairing, pairRows } from "../tables/row-names.js";
import { columnNamed, notOneVector } from "./columns.js";
import type { Invocation, OwnFlags } from "./invocation.js";
import { holdsIds, namedBy, type RowNames, rowNamesOf } from "./row-names.js";

export interface Answers extends Pick<Pairing, "order"> {
  readonly table: FileTable;
  /** Absent where the file is one row. */
  readonly column?: number;
  /** The names of the data's rows, where a column of both files holds them. */
  readonly key?: RowNames;
}

/** A column that both files have, under one name. */
function sharedKey(
  data: FileTable,
  table: FileTable,
  target: number | undefined,
  given?: string,
): [RowNames, RowNames] | undefined {
  if (!data.named || !table.named || table.names.length < 2 || table.rows < 2) return undefined;
  const own = given === undefined ? 0 : nameFinder(table.names)(data.names[data.indexOf(given)]);
  const other = own === undefined || own === target ? undefined : nameFinder(data.names)(table.names[own]);
  if (own === undefined || other === undefined) return undefined;
  const names = namedBy(table, own);
  return given !== undefined || areDistinct(names.names) ? [namedBy(data, other), names] : undefined;
}

/** A measured column may stand in both files too: it pairs the rows, and is still data. */
function isOnlyKey(table: FileTable, column: number, { rowNames }: OwnFlags): boolean {
  if (rowNames || table.isText(column)) return true;
  const isBesideTarget = table.names.length === 2 && table.column(column).every(Number.isInteger);
  return rowNames !== false && (isBesideTarget || holdsIds(table, column));
}

function paired(
  path: string,
  names: readonly string[] | undefined,
  others: readonly string[] | undefined,
  { warn }: Invocation,
): Pairing {
  try {
    const pairing = pairRows(path, names, others);
    if (pairing.remark)
      warn(
        `${path}: ${pairing.remark}${pairing.order ? "; to pair them by position, add --no-row-names" : ""}`,
      );
    return pairing;
  } catch (error) {
    if (error instanceof InputError) error.message += "\nTo pair the rows by position, add --no-row-names";
    throw error;
  }
}

export function answersFor(data: FileTable, invocation: Invocation): Answers {
  const { files, flags } = invocation;
  const table = invocation.table(files[1]);
  const given = columnNamed(table, flags.target);
  const shared = sharedKey(data, table, given, flags.rowNames || undefined);
  const own = shared?.[1] ?? rowNamesOf(table, {}, [given]);
  const rest = [...table.names.keys()].filter((j) => j !== own?.column);
  const column = given ?? (rest.length === 1 ? rest[0] : undefined);
  if (column === undefined && table.rows > 1) throw notOneVector(table, "target");
  const [mine, others] = [
    shared?.[0] ?? rowNamesOf(data, flags),
    column === undefined && table.named ? table.names : own?.names,
  ];
  const { order } =
    flags.rowNames === false ? ({} as Pairing) : paired(table.path, mine?.names, others, invocation);
  const count = column === undefined ? table.names.length : table.rows;
  if (!order && count !== data.rows)
    throw new FileError(table.path, `has ${count} values, but ${data.path} has ${data.rows} rows`);
  const isKey = own?.column !== undefined && isOnlyKey(table, own.column, flags);
  return { table, column, order, key: isKey ? shared?.[0] : undefined };
}
