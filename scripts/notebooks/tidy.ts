import { sep } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../setup/paths.mjs";
import {
  codeCells,
  failureOf,
  joined,
  type Notebook,
  type Output,
  PROGRESS,
  type Profile,
} from "./format.js";

/** How a stream is cut into messages depends on timing. */
function mergeStreams(outputs: readonly Output[]): Output[] {
  const merged: Output[] = [];
  for (const output of outputs) {
    const last = merged.at(-1);
    if (output.output_type === "stream" && last?.output_type === "stream" && last.name === output.name) {
      last.text = joined(last.text) + joined(output.text);
    } else merged.push({ ...output });
  }
  for (const output of merged) {
    if (output.output_type === "stream") output.text = joined(output.text).split(/(?<=\n)/);
  }
  return merged;
}

function withRelativePaths(outputs: readonly Output[]): Output[] {
  const prefixes = [`${pathToFileURL(root).href}/`, root + sep];
  return JSON.parse(JSON.stringify(outputs), (key, value: unknown) =>
    typeof value === "string" && key !== "image/png"
      ? prefixes.reduce((text, prefix) => text.replaceAll(prefix, ""), value)
      : value,
  );
}

/** Removes from an executed notebook whatever differs between two runs of the same code. */
export function tidy(notebook: Notebook, profile: Profile): void {
  let failed = false;
  for (const [index, cell] of codeCells(notebook).entries()) {
    const kept = (cell.outputs ?? []).filter((output) => !output.data?.[PROGRESS]);
    cell.outputs = withRelativePaths(mergeStreams(kept));
    cell.execution_count = failed ? null : index + 1;
    delete cell.metadata.execution;
    failed ||= failureOf({ ...notebook, cells: [cell] }) !== undefined;
  }
  notebook.metadata.quasinorm = { profile };
}

/** The same layout as Jupyter's own, so that saving in JupyterLab makes no spurious diff. */
export function serialise(notebook: Notebook): string {
  return `${JSON.stringify(notebook, null, 1)}\n`;
}
