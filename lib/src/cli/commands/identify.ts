import { DenseMatrix } from "../../linalg/dense.js";
import { identify } from "../../tasks/identify.js";
import type { Invocation, Report } from "../invocation.js";
import { modelWriter } from "../outputs.js";
import { readRecord } from "../record.js";
import { abridged, short } from "../text.js";

export const unreachableHint = (): string[] => [
  "Give a larger --epsilon, or --epsilon auto. A record with an offset also needs --remove-offset.",
];

export function run(invocation: Invocation): Report {
  const { files, options, onIteration, aliases } = invocation;
  const { u, y, names, reading } = readRecord(invocation);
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
    write: modelWriter(result, { names, reading }, () => ({
      values: new DenseMatrix(impulseResponse.length, 1, impulseResponse),
    })),
  };
}
