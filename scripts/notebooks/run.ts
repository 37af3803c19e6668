import { readFileSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { writeAtomically } from "../setup/files.js";
import { runJupyter } from "../setup/jupyter.js";
import { messageOf } from "../setup/process.js";
import type { NotebookFile } from "./discover.js";
import { executeNotebook } from "./execute.js";
import { claimsOf, failureOf, figuresOf, type Profile } from "./format.js";
import type { Parameters } from "./parameters.js";
import { StatusBoard } from "./progress.js";
import { serialise } from "./tidy.js";

const MOST_AT_ONCE = 2;

export interface RunSettings {
  readonly profile: Profile;
  /** Receives each executed notebook, its HTML, and a folder of its figures. */
  readonly directory: string;
  /** Also store the outputs of a run that passes in the notebook itself. */
  readonly writeBack?: boolean;
  readonly parameters?: Parameters;
}

export interface NotebookResult {
  readonly name: string;
  readonly seconds: number;
  readonly figures: number;
  readonly claims: number;
  readonly failure?: string;
}

async function runNotebook(
  { name, path }: NotebookFile,
  { profile, directory, writeBack, parameters }: RunSettings,
  onProgress: (status: string) => void,
): Promise<Pick<NotebookResult, "figures" | "claims" | "failure">> {
  const executed = join(directory, `${name}.ipynb`);
  const figures = join(directory, name);
  for (const stale of [executed, join(directory, `${name}.html`), figures])
    rmSync(stale, { force: true, recursive: true });
  const before = readFileSync(path, "utf8");
  const notebook = await executeNotebook(path, { profile, parameters, figures, onProgress });
  const text = serialise(notebook);
  writeAtomically(executed, text);
  onProgress("writing HTML");
  const html = await runJupyter("nbconvert", [executed, "--to=html"], { capture: true });
  let failure = failureOf(notebook) ?? (html.ok ? undefined : `HTML export\n${html.output.trim()}`);
  if (writeBack && !failure) {
    if (readFileSync(path, "utf8") === before) writeAtomically(path, text);
    else
      failure = `The notebook was edited during the run, so it is left as it is. The outputs are in ${executed}.`;
  }
  return { figures: figuresOf(notebook).length, claims: claimsOf(notebook).length, failure };
}

function headline({ name, seconds, figures, claims, failure }: NotebookResult): string {
  const counts = `figures: ${figures}, claims: ${claims}, ${seconds.toFixed(0)} s`;
  return `  ${failure ? "FAIL" : "ok  "}  ${name} (${counts})`;
}

/** Runs every notebook, whether or not another fails. */
export async function runNotebooks(
  notebooks: readonly NotebookFile[],
  settings: RunSettings,
): Promise<NotebookResult[]> {
  const board = new StatusBoard();
  const results: NotebookResult[] = [];
  const queue = notebooks.entries();
  async function work(): Promise<void> {
    for (const [index, notebook] of queue) {
      const { name } = notebook;
      const start = performance.now();
      const outcome = await runNotebook(notebook, settings, (status) => board.update(name, status)).catch(
        (error: unknown) => ({ figures: 0, claims: 0, failure: messageOf(error) }),
      );
      results[index] = { name, seconds: (performance.now() - start) / 1000, ...outcome };
      board.finish(name, headline(results[index]));
    }
  }
  await Promise.all(Array.from({ length: Math.min(MOST_AT_ONCE, availableParallelism()) }, work));
  return results;
}

/** Each failure with its cell and cause, then the counts. */
export function summarise(results: readonly NotebookResult[]): string {
  const failures = results.flatMap(({ name, failure }) =>
    failure ? [`FAIL ${name}: ${failure.replaceAll("\n", "\n    ")}\n`] : [],
  );
  const total = (key: "figures" | "claims"): number => results.reduce((sum, result) => sum + result[key], 0);
  const counts = `${results.length - failures.length} passed, ${failures.length} failed`;
  return [
    ...failures,
    `Notebooks: ${counts} (figures: ${total("figures")}, claims: ${total("claims")})`,
  ].join("\n");
}
