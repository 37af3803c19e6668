/** What the readers of typed cells hand over. */

/** A date is ISO 8601 text, an integer that a double cannot hold is its digits, and `null` is a gap. */
export type Cell = number | string | boolean | null;

export interface TypedColumn {
  readonly name: string;
  /** In a `Float64Array`, NaN is a gap. */
  readonly cells: Float64Array | readonly Cell[];
  /** Whether the file says that it names the rows, as pandas does of its index. */
  readonly isIndex?: boolean;
}

export interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
  /** From cell A1 on, so that a row's place is its number in the sheet. Rows may differ in length. */
  rows(): Cell[][];
}
