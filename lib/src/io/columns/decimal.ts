/** Which decimal mark some columns use. */
import type { Decimal } from "../../tables/cells.js";
import type { ColumnReader, Doubt } from "./column-reader.js";

export interface Verdict {
  /** Absent if a number such as 1,234 could be read in either way. */
  readonly mark?: Decimal;
  /** The numbers that only the mark decides, one for each column. */
  readonly doubts: readonly (Doubt & { column: number })[];
  /** The columns that are written with the other mark. */
  readonly dissenters: readonly number[];
}

/** @param usual The mark of other data in the same layout, which counts where these columns leave it open. */
export function findDecimal(
  readers: readonly ColumnReader[],
  chosen: readonly number[],
  delimiter: string | undefined,
  usual?: Decimal,
): Verdict {
  const numeric = chosen.filter((j) => readers[j].balance >= 0);
  const doubts = numeric.flatMap((column) => {
    const { vote, doubts: found } = readers[column];
    const doubt = found[","] ?? found["."];
    return doubt && !vote ? [{ ...doubt, column }] : [];
  });
  // 01.2022 is a month, so a column with leading zeros is heard only if nothing hangs on it.
  const plain = numeric.filter((j) => readers[j].vote && !readers[j].hasCodes);
  const voters = plain.length > 0 || doubts.length > 0 ? plain : numeric;
  const [points, commas] = [".", ","].map((mark) => voters.filter((j) => readers[j].vote === mark));
  if (points.length + commas.length > 0) {
    const lead = commas.length - points.length + (delimiter === ";" ? 0.5 : 0);
    const isComma = points.length === 0 || (delimiter !== "," && lead > 0 && commas.length > 0);
    return { mark: isComma ? "," : ".", doubts, dissenters: isComma ? points : commas };
  }
  // Where semicolons part the cells, a point often groups thousands.
  const isOpen = doubts.some(({ cell }) => delimiter === ";" || cell.includes(",") || cell.includes("€"));
  return { mark: usual ?? (isOpen ? undefined : "."), doubts, dissenters: [] };
}
