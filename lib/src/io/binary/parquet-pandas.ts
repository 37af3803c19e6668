import { clockText, dateText } from "./iso-time.js";
import type { CodedColumn } from "./parquet.js";

const DIGITS: Record<string, number> = { s: 0, ms: 3, us: 6, ns: 9 };

interface StoredRange {
  readonly name: unknown;
  readonly start: number;
  readonly stop: number;
  readonly step: number;
}

interface PandasMetadata {
  readonly index_columns: (string | StoredRange)[];
  readonly columns: { readonly name: unknown; readonly field_name?: string; readonly numpy_type?: string }[];
}

function nameOf(name: unknown): string {
  const text = String(name ?? "");
  return /^__index_level_\d+__$/.test(text) ? "" : text;
}

function rangeColumn({ name, start, stop, step }: StoredRange, rows: number): CodedColumn[] {
  const isDefault = start === 0 && step === 1 && nameOf(name) === "";
  // Other programs drop rows and keep the metadata; pandas then ignores the range too.
  if (isDefault || Math.max(Math.ceil((stop - start) / step), 0) !== rows) return [];
  const cells = Float64Array.from({ length: rows }, (_, k) => start + k * step);
  return [{ name: nameOf(name), cells, isIndex: true }];
}

/** Other writers leave the metadata out or get it wrong, and the columns stand without it. */
export function pandasMetadata(json = "{}"): PandasMetadata | undefined {
  try {
    const parsed: PandasMetadata = JSON.parse(json);
    return parsed.index_columns.every(Boolean) && parsed.columns.every(Boolean) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** pandas stores durations and periods as counts, which would pass for ordinary numbers. */
export function countReader(numpyType = ""): ((count: bigint) => string) | undefined {
  const [, kind, unit] = /^(timedelta64|period)\[(.+)\]$/.exec(numpyType) ?? [];
  if (kind === "timedelta64") return unit in DIGITS ? (count) => clockText(count, DIGITS[unit]) : undefined;
  if (!kind) return undefined;
  const yearAndPart = (count: bigint, parts: number) => {
    const years = Math.floor(Number(count) / parts);
    return [1970 + years, Number(count) - years * parts + 1];
  };
  if (unit === "D") return (count) => dateText(Number(count));
  if (unit === "M")
    return (count) =>
      yearAndPart(count, 12)
        .map((n) => String(n).padStart(2, "0"))
        .join("-");
  if (unit.startsWith("Q-")) return (count) => yearAndPart(count, 4).join("Q");
  if (/^[AY]-/.test(unit)) return (count) => String(1970n + count);
  return (count) => `${numpyType} ${count}`;
}

/** Flags the columns that pandas wrote for its index, and puts them first. */
export function withPandasIndex(
  columns: CodedColumn[],
  rows: number,
  pandas?: PandasMetadata,
): CodedColumn[] {
  const levels =
    pandas?.index_columns ?? columns.map(({ name }) => name).filter((name) => name && !nameOf(name));
  const index = levels.flatMap((level) => {
    if (typeof level !== "string") return rangeColumn(level, rows);
    const column = columns.find(({ name }) => name === level);
    const { name } = pandas?.columns.find(({ field_name }) => field_name === level) ?? { name: level };
    return column ? [{ ...column, name: nameOf(name), isIndex: true }] : [];
  });
  return [...index, ...columns.filter(({ name }) => !levels.includes(name))];
}
