import { complete } from "../../tasks/complete.js";
import { checkColumns } from "../columns.js";
import { inFlags } from "../flag-words.js";
import type { Invocation, Report } from "../invocation.js";
import { checkRoom, fromGrid, fromTriplets } from "../observed.js";
import { modelWriter } from "../outputs.js";
import { abridged, MAX_PRINTED_ENTRIES, short } from "../text.js";

export const unreachableHint = (): string[] => ["Give a larger --epsilon, or --epsilon auto."];

const inCommandWords = (advice: string): string => inFlags(advice).replace("impute", "quasinorm impute");

export function run(invocation: Invocation): Report {
  const { files, flags, options, onIteration, aliases, warn } = invocation;
  const table = invocation.table(files[0]);
  checkColumns(table, [flags.features, flags.ignore, flags.rowNames]);
  const { entries, names, reading, rowNames, corner } = (flags.triplets ? fromTriplets : fromGrid)(
    table,
    invocation,
  );
  checkRoom(entries, flags);
  aliases.M = files[0];
  const result = complete(entries, { ...options, onIteration });
  const { left, right, rank, singularValues, residual, epsilon, ridge, status } = result;
  for (const note of result.notes) warn(inCommandWords(note));
  for (const [what, blank, known] of [
    ["rows", result.unobservedRows, names.rows],
    ["columns", result.unobservedColumns, names.features],
  ] as const) {
    if (blank.length > 0)
      warn(
        `these ${what} have no known entry, and stay NaN: ${abridged(blank.map((k) => known?.[k] ?? k + 1))}`,
      );
  }
  const printed = flags.json && left.rows * right.rows <= MAX_PRINTED_ENTRIES;
  return {
    fields: {
      ...result,
      ...(result.reason ? { reason: inCommandWords(result.reason) } : {}),
      ...(printed ? { matrix: result.matrix } : {}),
      ...names,
    },
    summary: [
      `Rank ${rank} for ${left.rows} × ${right.rows}: ${status}`,
      ...(names.features ? [`columns ${abridged(names.features)}`] : []),
      `singular values ${abridged(Array.from(singularValues, short)) || "none"}`,
      `residual ${short(residual)}, epsilon ${short(epsilon)}${ridge > 0 ? `, ridge ${short(ridge)}` : ""}`,
    ],
    write: modelWriter(result, { names, reading }, () => ({
      values: result.matrix,
      header: names.features,
      rowNames,
      corner,
    })),
  };
}
