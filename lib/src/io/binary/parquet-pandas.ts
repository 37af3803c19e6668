import type { CodedColumn } from "./parquet.js";

interface StoredRange {
  readonly name: unknown;
  readonly start: number;
  readonly stop: number;
  readonly step: number;
}

interface PandasMetadata {
  readonly index_columns: (string | StoredRange)[];
  readonly columns: { readonly name: unknown; readonly field_name?: string }[];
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

/** Flags the columns that pandas wrote for its index, and puts them first. */
export function withPandasIndex(columns: CodedColumn[], rows: number, json = "{}"): CodedColumn[] {
  try {
    const { index_columns: levels, columns: described }: PandasMetadata = JSON.parse(json);
    const index = levels.flatMap((level) => {
      if (typeof level !== "string") return rangeColumn(level, rows);
      const column = columns.find(({ name }) => name === level);
      const { name } = described.find(({ field_name }) => field_name === level) ?? { name: level };
      return column ? [{ ...column, name: nameOf(name), isIndex: true }] : [];
    });
    return [...index, ...columns.filter(({ name }) => !levels.includes(name))];
  } catch {
    // The columns stand without this metadata, which other writers leave out or get wrong.
    return columns.map((column) =>
      column.name && !nameOf(column.name) ? { ...column, name: "", isIndex: true } : column,
    );
  }
}
