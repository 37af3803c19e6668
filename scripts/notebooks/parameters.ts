/** Parameters from the command line. As with papermill, they go in a cell after the one tagged `parameters`. */
import { CommandError } from "../setup/process.js";
import type { NotebookFile } from "./discover.js";
import { type Cell, joined, type Notebook, readNotebook } from "./format.js";

export type Parameters = Readonly<Record<string, unknown>>;

const isParameterCell = ({ metadata }: Cell): boolean => metadata.tags?.includes("parameters") ?? false;

function parseValue(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    if (/^[[{]|^$/.test(text))
      throw new CommandError(`${name}=${text}: write the value as JSON, such as ${name}='[0.1,0.2]'.`);
    return Number.isFinite(Number(text)) ? Number(text) : text;
  }
}

/** Takes `name=value`, and papermill's `-p name value`. A value is JSON, or else text. */
export function parseArguments(args: readonly string[]): { names: string[]; parameters: Parameters } {
  const [names, pairs]: [string[], string[][]] = [[], []];
  for (let k = 0; k < args.length; k++) {
    const pair = args[k] === "-p" ? [args[++k], args[++k]] : /^(.+?)=(.*)$/s.exec(args[k])?.slice(1);
    if (pair && pair[1] === undefined) throw new CommandError("-p needs a name and a value.");
    if (pair) pairs.push(pair);
    else names.push(args[k]);
  }
  return {
    names,
    parameters: Object.fromEntries(pairs.map(([name, text]) => [name, parseValue(name, text)])),
  };
}

function declaredIn(notebook: Notebook): string[] {
  const source = joined(notebook.cells.find(isParameterCell)?.source);
  return Array.from(source.matchAll(/^(?:const|let|var)\s+([\p{L}\p{N}_$]+)/gmu), ([, name]) => name);
}

/** A misspelt name would otherwise change nothing, without a word. */
export function checkParameters(notebooks: readonly NotebookFile[], parameters: Parameters): void {
  for (const name of Object.keys(parameters)) {
    const known = new Set(notebooks.flatMap(({ path }) => declaredIn(readNotebook(path))));
    if (known.has(name)) continue;
    const choices =
      known.size > 0 ? `There are: ${[...known].join(", ")}` : "Declare it in a cell tagged parameters.";
    throw new CommandError(`No chosen notebook has the parameter "${name}". ${choices}`);
  }
}

/** The notebook with those of the parameters that it declares. */
export function withParameters(notebook: Notebook, parameters: Parameters): Notebook {
  const own = declaredIn(notebook).filter((name) => Object.hasOwn(parameters, name));
  if (own.length === 0) return notebook;
  const at = notebook.cells.findIndex(isParameterCell);
  const tag = "injected-parameters";
  const injected: Cell = {
    cell_type: "code",
    ...(notebook.cells[at].id ? { id: tag } : {}),
    metadata: { tags: [tag] },
    source: [
      "// Parameters",
      ...own.map((name) => `let ${name} = ${JSON.stringify(parameters[name])};`),
    ].join("\n"),
    execution_count: null,
    outputs: [],
  };
  const cells = notebook.cells.flatMap((cell, k) =>
    k === at ? [cell, injected] : cell.metadata.tags?.includes(tag) ? [] : [cell],
  );
  return { ...notebook, cells };
}
