/** What applying a system adds to applying any linear model: its outputs' columns, and the simulation. */
import { InputError } from "../core/errors.js";
import type { LoadedModel, LoadedMultichannel } from "../io/index.js";
import type { FileTable } from "../io/table.js";
import type { SparseMatrix } from "../linalg/sparse.js";
import { nameFinder } from "../tables/names.js";
import { simulateChannels } from "../tasks/models/multichannel.js";
import { columnsNamed } from "./columns.js";
import type { OwnFlags, Predictions } from "./invocation.js";
import { counted } from "./text.js";

/** `--target` may list a system's several outputs. */
export function givenOutputs(model: LoadedMultichannel, table: FileTable, { target }: OwnFlags): number[] {
  if (target === undefined) return [];
  const [columns, { length }] = [columnsNamed(table, [target]), model.outputOffsets];
  if (columns.length === length) return columns;
  throw new InputError(
    "target",
    `names ${counted(columns.length, "column")}, but the model has ${counted(length, "output")}`,
  );
}

/** The columns of a system's several outputs, if the table holds them all. */
export function outputsIn(model: LoadedMultichannel, table: FileTable, flags: OwnFlags): number[] {
  const { names, reading } = model;
  if (flags.target !== undefined) return givenOutputs(model, table, flags);
  if (!names.targets || !table.named)
    return reading?.width === table.names.length ? (reading.targets ?? []) : [];
  const found = names.targets.map(nameFinder(table.names)).filter((j) => j !== undefined);
  return found.length === names.targets.length ? found : [];
}

/** An input of a system, held at its last value through the rows that have an unknown entry. */
function heldInput(
  X: SparseMatrix,
  column: number,
  unknown: ReadonlySet<number>,
  before: number,
): Float64Array {
  const u = X.column(column);
  for (let i = 0; i < u.length; i++) if (unknown.has(i)) u[i] = u[i - 1] ?? before;
  return u;
}

export function simulated(
  model: Extract<LoadedModel, { kind: "system" }> | LoadedMultichannel,
  X: SparseMatrix,
  unknown: ReadonlySet<number>,
): Predictions["columns"] {
  if (model.kind === "system")
    return { prediction: model.simulate(heldInput(X, 0, unknown, model.inputOffset)) };
  const inputs = model.inputOffsets.map((offset, j) => heldInput(X, j, unknown, offset));
  const outputs = simulateChannels(model, inputs);
  if (outputs.length === 1) return { prediction: outputs[0] };
  const { targets = [] } = model.names;
  const labels = new Set(targets).size === outputs.length ? targets : outputs.map((_, o) => o + 1);
  return Object.fromEntries(outputs.map((output, o) => [`prediction ${labels[o]}`, output]));
}
