/** Finds the rows that sum up the others. */
import type { DenseMatrix } from "../../linalg/dense.js";

const TOTAL =
  /^((grand|sub)[ -]?)?(totals?|sum)( \p{L}+| \(.*\))?:?$|^(summe|gesamt|gesamtsumme|gesamtergebnis|zwischensumme|insgesamt|totale|totaal|totalt|totaux|somme|suma|soma|razem|celkem|toplam|итого|всего|合计|合計|总计|總計|総計|합계):?$/iu;
/** These may just as well be a category's values. */
const VAGUE = /^(all|overall|mean|average|avg|mittelwert|durchschnitt|moyenne|promedio):?$/i;
const LONGEST_LABEL = 30;
/** Printed figures are rounded. */
const TOLERANCE = 0.005;
const LEAST_ROWS = 2;
/** A table may end in a total, a mean and the like. */
const LAST_ROWS = 3;

export interface LabelledRow {
  readonly row: number;
  readonly column: number;
  readonly label: string;
}

export interface Totals {
  /** Their label says so, and their numbers agree. */
  readonly sure: LabelledRow[];
  /** Only one of the two holds. The label is empty if it is the numbers. */
  readonly doubtful: LabelledRow[];
}

export const isSummaryWord = (cell: string): boolean =>
  cell.length <= LONGEST_LABEL && (TOTAL.test(cell) || VAGUE.test(cell));

class Sums {
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;

  constructor(width: number) {
    [this.sums, this.counts] = [new Float64Array(width), new Float64Array(width)];
  }

  add(row: Float64Array): void {
    for (let j = 0; j < row.length; j++) {
      if (Number.isNaN(row[j])) continue;
      this.sums[j] += row[j];
      this.counts[j]++;
    }
  }

  /** Of the row's numbers other than 0, how many there are, and how many are their column's sum or mean. */
  agreement(row: Float64Array): { filled: number; sums: number; means: number } {
    const filled = [...row.keys()].filter((j) => row[j] && this.counts[j] >= LEAST_ROWS);
    const count = (expected: (j: number) => number): number =>
      filled.filter((j) => Math.abs(row[j] - expected(j)) <= TOLERANCE * Math.abs(row[j])).length;
    return {
      filled: filled.length,
      sums: count((j) => this.sums[j]),
      means: count((j) => this.sums[j] / this.counts[j]),
    };
  }
}

/** One label a row. A word that recurs in its column is a category's value, unless it is "Total". */
function candidatesOf(labelled: readonly LabelledRow[], rows: number): Map<number, LabelledRow> {
  const counts = new Map<number, number>();
  for (const { column, label } of labelled)
    if (VAGUE.test(label)) counts.set(column, (counts.get(column) ?? 0) + 1);
  const isLast = ({ row, column }: LabelledRow): boolean =>
    rows - row <= (counts.get(column) as number) && (counts.get(column) as number) <= LAST_ROWS;
  return new Map(
    labelled.filter((each) => TOTAL.test(each.label) || isLast(each)).map((each) => [each.row, each]),
  );
}

/** A last row without a label, that is the sum in every column that it fills. */
function bareTotal(values: DenseMatrix): LabelledRow[] {
  const row = values.rows - 1;
  if (row < 2 * LEAST_ROWS) return [];
  const above = new Sums(values.columns);
  for (let i = 0; i < row; i++) above.add(values.row(i));
  const { filled, sums } = above.agreement(values.row(row));
  // A column of flags that is set in two rows sums by chance.
  const isLarge = values.row(row).some((value) => Math.abs(value) > 2);
  return isLarge && sums >= 2 && sums >= filled - 1 ? [{ row, column: 0, label: "" }] : [];
}

export function findTotals(values: DenseMatrix, labelled: readonly LabelledRow[]): Totals {
  const candidates = candidatesOf(labelled, values.rows);
  if (candidates.size === 0) return { sure: [], doubtful: bareTotal(values) };
  const all = new Sums(values.columns);
  for (let i = 0; i < values.rows; i++) if (!candidates.has(i)) all.add(values.row(i));
  const totals: Totals = { sure: [], doubtful: [] };
  const counts = new Map<string, number>();
  for (const { label } of candidates.values()) counts.set(label, (counts.get(label) ?? 0) + 1);
  // Once, and among the other rows, "Total" or "Somme" is more likely a name.
  const isSuspect = ({ row, column, label }: LabelledRow): boolean =>
    (TOTAL.test(label) || column <= 0) &&
    (row === 0 ||
      values.rows - row <= LAST_ROWS ||
      (/total/i.test(label) && (counts.get(label) as number) > 1));
  let run = new Sums(values.columns);
  for (let i = 0; i < values.rows; i++) {
    const [row, candidate] = [values.row(i), candidates.get(i)];
    if (!candidate) {
      run.add(row);
      continue;
    }
    const { filled, sums, means } = all.agreement(row);
    const agreed = Math.max(sums + means, run.agreement(row).sums);
    if (agreed > 0 && 2 * agreed >= filled) totals.sure.push(candidate);
    else if (isSuspect(candidate)) totals.doubtful.push(candidate);
    run = new Sums(values.columns);
  }
  // A label's rows go or stay together.
  const unsure = new Set(totals.doubtful.map(({ label }) => label));
  const doubtful = [...totals.doubtful, ...totals.sure.filter(({ label }) => unsure.has(label))];
  return {
    sure: totals.sure.filter(({ label }) => !unsure.has(label)),
    doubtful: doubtful.sort((a, b) => a.row - b.row),
  };
}
