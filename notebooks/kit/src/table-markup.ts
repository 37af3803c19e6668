import type { MimeBundle } from "./display.js";
import { escapeMarkup, formatCell } from "./format.js";

export interface TableContent {
  readonly title?: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
  readonly digits?: number;
}

/** A table as HTML and as aligned text. Columns of numbers align right. */
export function tableMarkup({ title, header, rows, digits }: TableContent): MimeBundle {
  const cells = rows.map((row) => row.map((value) => formatCell(value, digits)));
  const numeric = header.map((_, j) =>
    rows.every((row) => typeof (row[j] ?? 0) === "number" || row[j] === "…"),
  );
  const widths = header.map((name, j) =>
    cells.reduce((most, row) => Math.max(most, row[j].length), name.length),
  );

  const textRow = (row: readonly string[]): string =>
    row
      .map((cell, j) => (numeric[j] ? cell.padStart(widths[j]) : cell.padEnd(widths[j])))
      .join("  ")
      .trimEnd();
  const htmlRow = (row: readonly string[], tag: string): string => {
    const open = (j: number): string => `<${tag} style="text-align:${numeric[j] ? "right" : "left"}">`;
    return `<tr>${row.map((cell, j) => `${open(j)}${escapeMarkup(cell)}</${tag}>`).join("")}</tr>`;
  };

  const lines = [header, widths.map((width) => "-".repeat(width)), ...cells].map(textRow);
  const caption = title
    ? `<caption style="caption-side:top;text-align:left">${escapeMarkup(title)}</caption>`
    : "";
  const body = cells.map((row) => htmlRow(row, "td")).join("\n");
  return {
    "text/plain": (title ? [title, ...lines] : lines).join("\n"),
    "text/html": `<table style="table-layout:auto">${caption}\n<thead>${htmlRow(header, "th")}</thead>\n<tbody>\n${body}\n</tbody></table>`,
  };
}
