import { entryCounts, type SparseMatrix } from "../../linalg/sparse.js";

/** Among fewer entries, chance alone can leave a row or column loosely held, whatever the counts. */
const FEW_ENTRIES = 200;

/** How the unknowns of a low-rank matrix compare with the observed entries. */
export class Unknowns {
  readonly inRows: Int32Array;
  readonly inColumns: Int32Array;
  private readonly entries: number;
  /** For each rank from 0. */
  private readonly totals: Float64Array;

  constructor(observed: SparseMatrix) {
    const { rows, columns, values } = observed;
    this.entries = values.length;
    [this.inRows, this.inColumns] = entryCounts(observed);
    const most = Math.min(rows, columns);
    const withCount = new Int32Array(most + 1);
    for (const counts of [this.inRows, this.inColumns])
      for (const count of counts) withCount[Math.min(count, most)]++;
    this.totals = new Float64Array(most + 1);
    for (let rank = 1, lines = rows + columns; rank <= most; rank++) {
      lines -= withCount[rank - 1];
      this.totals[rank] = this.totals[rank - 1] + Math.max(0, lines - (2 * rank - 1));
    }
  }

  /** The degrees of freedom of all matrices of this rank, over the entries. */
  perEntry(rank: number): number {
    return (rank * (this.inRows.length + this.inColumns.length - rank)) / this.entries;
  }

  /** The share of the entries that a fit of this rank uses up. A row or column uses no more than it has. */
  usedShare(rank: number): number {
    return this.totals[rank] / this.entries;
  }

  /** About the least rank that fits any values on these entries. */
  get interpolatingRank(): number {
    const enough = Math.min(this.entries, this.totals[this.totals.length - 1]);
    return this.totals.findIndex((total) => total >= enough);
  }

  /** Whether a fit of this rank could not match just any values, or has no more unknowns than entries. */
  areDetermined(rank: number): boolean {
    return this.perEntry(rank) <= 1 || rank < this.interpolatingRank;
  }

  /** Whether there are many entries, and twice as many as unknowns, in all and for each row and column. */
  areWellDetermined(rank: number): boolean {
    if (this.entries < FEW_ENTRIES) return false;
    const isAmple = (count: number): boolean => count >= 2 * rank;
    return this.perEntry(rank) <= 0.5 && this.inRows.every(isAmple) && this.inColumns.every(isAmple);
  }
}
