import { InputError } from "../../core/errors.js";
import { FileError, type ModelNames } from "../../io/index.js";
import { DenseMatrix } from "../../linalg/dense.js";
import { identify } from "../../tasks/identify.js";
import { columnOf, vectorOf } from "../dataset.js";
import type { Invocation, Report } from "../invocation.js";
import { modelWriter } from "../outputs.js";
import { abridged, short } from "../text.js";

export const unreachableHint = (): string[] => [
  "Give a larger --epsilon, or --epsilon auto. A record with an offset also needs --remove-offset.",
];

function readRecord({ files, flags: { input, output }, table }: Invocation): {
  u: Float64Array;
  y: Float64Array;
  names: ModelNames;
} {
  if (files.length === 2) {
    const [u, y] = [input, output].map((column, k) => {
      const data = table(files[k]);
      return column === undefined ? vectorOf(data) : columnOf(data, data.indexOf(column));
    });
    return { u, y, names: {} };
  }
  const data = table(files[0]);
  if (data.names.length !== 2 && (input === undefined || output === undefined)) {
    throw new FileError(
      files[0],
      `does not have just two columns, so choose with --input and --output from ${abridged(data.names)}`,
    );
  }
  const first =
    input === undefined ? (output === undefined ? 0 : 1 - data.indexOf(output)) : data.indexOf(input);
  const second = output === undefined ? 1 - first : data.indexOf(output);
  if (first === second) throw new InputError("output", "is the same column as the input");
  return {
    u: columnOf(data, first),
    y: columnOf(data, second),
    names: data.named ? { features: [data.names[first]], target: data.names[second] } : {},
  };
}

export function run(invocation: Invocation): Report {
  const { files, options, onIteration, aliases } = invocation;
  const { u, y, names } = readRecord(invocation);
  Object.assign(aliases, { u: `${files[0]}, the input`, y: `${files.at(-1)}, the output` });
  const result = identify(u, y, { ...options, onIteration });
  const { order, poles, stable, impulseResponse, residual, epsilon, status } = result;
  const shown = poles
    .filter(({ imaginary }) => imaginary >= 0)
    .map(({ real, imaginary }) => (imaginary === 0 ? short(real) : `${short(real)} ± ${short(imaginary)}i`));
  return {
    fields: { ...result, ...names },
    summary: [
      `Order ${order}${names.features ? ` from ${names.features[0]} to ${names.target}` : ""}, on ${u.length} samples: ${status}`,
      `poles ${abridged(shown) || "none"} (${stable ? "stable" : "unstable"})`,
      `residual ${short(residual)}, epsilon ${short(epsilon)}`,
    ],
    write: modelWriter(result, names, () => ({
      values: new DenseMatrix(impulseResponse.length, 1, impulseResponse),
    })),
  };
}
