/** Says what was done to the columns. */
import { counted } from "../display/summary.js";
import { quote } from "./cells.js";
import type { Column, Reading, Uselessness } from "./columns.js";
import { type Code, LEAST_GAPS } from "./encoding.js";
import { listed } from "./names.js";

/** Columns with remarks of their own beyond this many are only named. */
const MOST_REMARKS = 8;

export function setAsideNotes(names: readonly string[], readings: ReadonlyMap<number, Reading>): string[] {
  const reasons: Uselessness[] = ["an id", "free text", "constant", "empty"];
  const useless = [...readings].filter(([, { setAside }]) => setAside);
  return reasons.flatMap((reason) => {
    const own = useless.filter(([, { setAside }]) => setAside === reason).map(([j]) => names[j]);
    const why =
      reason === "an id" ? `${own.length > 1 ? "ids" : reason}, with a different value in most rows` : reason;
    return own.length > 0 ? [`Set aside as ${why}: ${listed(own, 20)}.`] : [];
  });
}

/** @param codes Those of the categories, learnt from all the rows. */
export function columnNotes(readings: readonly Reading[], codes: readonly Code[]): string[] {
  const usable: (Pick<Column, "name" | "type" | "levels"> & Pick<Reading, "gaps" | "remark">)[] = [];
  for (const { column, gaps, remark } of readings)
    if (column) usable.push({ name: column.name, type: column.type, levels: column.levels, gaps, remark });
  const codeOf = new Map(codes.map((code) => [code.column, code]));
  const note = (text: string, holds: (column: (typeof usable)[number], code?: Code) => unknown): string[] => {
    const own = usable.filter((column, c) => holds(column, codeOf.get(c)));
    const gaps = counted(
      own.reduce((count, column) => count + column.gaps, 0),
      "gap",
    );
    return own.length > 0
      ? [
          `${text.replace("{gaps}", gaps)}: ${listed(
            own.map(({ name }) => name),
            20,
          )}.`,
        ]
      : [];
  };
  const hasGapLevel = ({ slots }: Partial<Code> = {}): boolean =>
    Boolean(slots) && !slots?.subarray(0, -1).includes(slots[slots.length - 1]);
  const remarked = usable.filter(({ remark }) => remark);
  return [
    ...note("Categories, each entering or leaving whole", ({ levels }) => levels),
    ...note("Rare values share one effect, which new values get too", (_, code) => code?.rare !== undefined),
    ...note("Dates became days since 1970-01-01", ({ type }) => type === "date"),
    ...note("Filled {gaps} with the column's mean", ({ gaps, levels }) => gaps > 0 && !levels),
    ...note(
      "Filled {gaps} with the commonest value",
      ({ gaps, levels }, code) => gaps > 0 && levels && !hasGapLevel(code),
    ),
    ...note(
      `Filled {gaps} with a value of their own, "(missing)", as a column has ${LEAST_GAPS} or more`,
      (_, code) => hasGapLevel(code),
    ),
    ...remarked.slice(0, MOST_REMARKS).map(({ name, remark }) => `${quote(name)} ${remark}.`),
    ...note(
      "Stray cells, spellings or doubtful dates are also in",
      (column) => column.remark && remarked.indexOf(column) >= MOST_REMARKS,
    ),
  ];
}
