/** How a value shows itself: a few lines in a console, and the same with a small picture in a notebook. */

export interface Summary {
  /** What the value is. A result's starts with its status. */
  readonly headline: string;
  /** Named figures; those that are undefined are left out. */
  readonly facts?: Readonly<Record<string, unknown>>;
  /** A header, then rows. The first cell of a row is its name. */
  readonly table?: readonly (readonly unknown[])[];
  /** Lines that follow the headline, and tables that stand apart. */
  readonly lines?: readonly string[];
  readonly tables?: readonly NonNullable<Summary["table"]>[];
  readonly notes?: readonly string[];
  /** The URL of an image. It is drawn only for HTML. */
  readonly picture?: () => string;
}

/** A summary in the two MIME types that Jupyter shows. */
export interface SummaryBundle {
  readonly "text/plain": string;
  readonly "text/html": string;
}

const LONGEST_CELL = 32;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Text from a file must not steer the terminal. */
const harmless = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** Five significant digits, and whole numbers in full. */
export function brief(value: unknown): string {
  if (typeof value === "number") {
    if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
    const rounded = Number(value.toPrecision(5));
    return Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e7 ? rounded.toExponential() : String(rounded);
  }
  const text = harmless(String(value instanceof Date ? value.toJSON() : value));
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL - 1)}…` : text;
}

function factsLine({ facts = {} }: Summary): string {
  return Object.entries(facts)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name} ${brief(value)}`)
    .join(", ");
}

function tableLines(table: NonNullable<Summary["table"]>): string[] {
  const cells = table.map((row) => row.map(brief));
  const widths = cells[0]?.map((_, j) => Math.max(...cells.map((row) => row[j].length))) ?? [];
  return cells.map((row) =>
    row.map((cell, j) => `  ${j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j])}`).join(""),
  );
}

function asText(summary: Summary): string {
  const { headline, lines = [], table = [], tables = [], notes = [] } = summary;
  const blocks = [
    [headline, ...lines, ...tableLines(table)],
    ...tables.map(tableLines),
    [factsLine(summary), ...notes],
  ];
  return blocks
    .map((block) => block.filter(Boolean).map(harmless).join("\n"))
    .filter(Boolean)
    .join(tables.length > 0 ? "\n\n" : "\n");
}

export const escaped = (text: string): string =>
  text.replace(/[&<>"$]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function asHtml(summary: Summary): string {
  const { headline, lines = [], table, tables = [], notes = [], picture } = summary;
  const rowOf = (row: readonly unknown[], i: number): string => {
    const cells = row.map((value, j) => {
      const tag = i === 0 || j === 0 ? "th" : "td";
      return `<${tag} style="text-align:${j === 0 ? "left" : "right"}">${escaped(brief(value))}</${tag}>`;
    });
    return i === 0 ? `<thead><tr>${cells.join("")}</tr></thead>` : `<tr>${cells.join("")}</tr>`;
  };
  const body = [
    ...(table ? [table] : tables).map(
      (rows) => `<table style="margin:0;table-layout:auto">${rows.map(rowOf).join("")}</table>`,
    ),
    picture ? `<img alt="" style="margin:0" src="${picture()}">` : "",
  ].join("");
  const small = (text: string): string =>
    `<div style="opacity:0.65;font-size:smaller">${escaped(text)}</div>`;
  return [
    `<div class="mathjax_ignore tex2jax_ignore"><b>${escaped(headline)}</b>`,
    ...lines.map((line) => `<div><code>${escaped(line)}</code></div>`),
    `<div style="display:flex;flex-wrap:wrap;gap:8px 24px;align-items:center;margin:4px 0">${body}</div>`,
    `<div>${escaped(factsLine(summary))}</div>${notes.map(small).join("")}</div>`,
  ].join("\n");
}

export function asBundle(summary: Summary): SummaryBundle {
  return { "text/plain": asText(summary), "text/html": asHtml(summary) };
}

/** Makes `target`, or the instances of a prototype, show as a summary. Nothing enumerable is added. */
export function showAs<T extends object>(target: T, summarise: (value: T) => Summary): T {
  const hidden = (value: unknown): PropertyDescriptor => ({ value, configurable: true, writable: true });
  return Object.defineProperties(target, {
    [Symbol.for("Jupyter.display")]: hidden(function (this: T) {
      return asBundle(summarise(this));
    }),
    [Symbol.for("nodejs.util.inspect.custom")]: hidden(function (
      this: T,
      left: number,
      options?: { depth: number },
    ) {
      const summary = summarise(this);
      // Inside another value there is room for one line.
      return options && left < options.depth ? `[${summary.headline}]` : asText(summary);
    }),
  });
}
