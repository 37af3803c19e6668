// The part of the .ipynb format (nbformat 4) that we read, and the data that the kit attaches to outputs.
import { readFileSync } from "node:fs";
import type { CheckedClaim } from "../../notebooks/kit/src/verdict.js";

export type Profile = "quick" | "paper";
export type Claim = CheckedClaim;
export type Text = string | string[];

export const FIGURE = "application/vnd.quasinorm.figure+json";
export const CLAIMS = "application/vnd.quasinorm.claims+json";
export const COLORS = "application/vnd.quasinorm.colors+json";
export const KERNELS = "application/vnd.quasinorm.kernels+json";
export const INTERACTIVE = "application/vnd.vegalite.v5+json";
export const PROGRESS = "application/vnd.quasinorm.progress+json";

export interface Output {
  output_type: "stream" | "display_data" | "execute_result" | "error";
  name?: string;
  text?: Text;
  ename?: string;
  evalue?: string;
  traceback?: string[];
  data?: {
    "text/plain"?: Text;
    "image/png"?: Text;
    [FIGURE]?: { name: string; title: string };
    [CLAIMS]?: { profile: Profile; claims: Claim[] };
    [COLORS]?: Record<string, string>;
    [KERNELS]?: { mode: "simd" | "plain" };
    [INTERACTIVE]?: unknown;
    [PROGRESS]?: unknown;
  };
}

export interface Cell {
  id?: string;
  cell_type: "code" | "markdown" | "raw";
  source: Text;
  metadata: { tags?: string[]; execution?: unknown };
  execution_count?: number | null;
  outputs?: Output[];
}

export interface Notebook {
  cells: Cell[];
  metadata: { quasinorm?: { profile: Profile } };
}

export interface Figure {
  readonly name: string;
  readonly title: string;
  readonly base64: string;
}

export function joined(text: Text = ""): string {
  return Array.isArray(text) ? text.join("") : text;
}

/** A notebook for our kernel, of code cells that have not run. A cell may come with tags. */
export function newNotebook(cells: readonly (string | { source: string; tags: string[] })[]): object {
  return {
    cells: cells.map((cell, index) => ({
      cell_type: "code",
      execution_count: null,
      id: `cell-${index}`,
      metadata: typeof cell === "string" ? {} : { tags: cell.tags },
      outputs: [],
      source: typeof cell === "string" ? cell : cell.source,
    })),
    metadata: {
      kernelspec: { display_name: "TypeScript (quasinorm)", language: "typescript", name: "quasinorm" },
    },
    nbformat: 4,
    nbformat_minor: 5,
  };
}

export function readNotebook(path: string): Notebook {
  return JSON.parse(readFileSync(path, "utf8"));
}

/** The cells that a kernel runs: Jupyter skips empty ones. */
export function codeCells(notebook: Notebook): Cell[] {
  return notebook.cells.filter((cell) => cell.cell_type === "code" && joined(cell.source).trim() !== "");
}

export function outputsOf(notebook: Notebook): Output[] {
  return notebook.cells.flatMap((cell) => cell.outputs ?? []);
}

/** A figure that was shown again, with a curve added, counts as it was last shown. */
export function figuresOf(notebook: Notebook): Figure[] {
  const shown = outputsOf(notebook).flatMap(({ data }) =>
    data?.[FIGURE] && data["image/png"]
      ? [{ ...data[FIGURE], base64: joined(data["image/png"]).trim() }]
      : [],
  );
  return [...new Map(shown.map((figure) => [figure.name, figure])).values()];
}

export function claimsOf(notebook: Notebook): Claim[] {
  return outputsOf(notebook).flatMap(({ data }) => data?.[CLAIMS]?.claims ?? []);
}

export const mayFail = (cell: Cell): boolean => cell.metadata.tags?.includes("raises-exception") ?? false;

/** Names the first cell that failed, by its number in the margin and its first line, and the cause. */
export function failureOf(notebook: Notebook): string | undefined {
  for (const [index, cell] of codeCells(notebook).entries()) {
    const error = cell.outputs?.find((output) => output.output_type === "error");
    if (error && (!mayFail(cell) || error.ename === "Crash"))
      return `cell ${index + 1} (${joined(cell.source).trim().split("\n")[0]})\n${error.evalue}`;
  }
  return undefined;
}
