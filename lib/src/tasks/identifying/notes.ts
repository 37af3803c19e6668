/** What a user should know before trusting a model. */
import { brief } from "../../display/summary.js";
import type { Complex } from "../../linalg/factor/general-eigen.js";
import { maxAbs } from "../../linalg/vector.js";
import { modulus } from "../../solvers/systems/pole-cascade.js";
import type { ScaledRecord } from "./channels.js";

/** A simulation has parted from the truncated response once its residual is this many times as large. */
const PARTED = 1.5;
/** A mode that changes by less than this share over the record neither grows nor decays in it. */
const STEADY = 0.1;
/** In percent. Below it, the model explains less than half of the variance. */
const POOR_FIT = 29;

type Names = readonly string[] | undefined;
const label = (kind: string, names: Names, j: number): string =>
  names ? `The ${kind} "${names[j]}"` : `The ${kind} in column ${j + 1}`;

/** @param exact The residual that counts as none. */
export function partingNotes(residual: number, simulated: number, exact: number, length: number): string[] {
  if (simulated <= PARTED * residual + exact) return [];
  return [
    `The simulation's residual is ${brief(simulated)}, against ${brief(residual)} for the first ${length} samples of the impulse response: the model goes on past them, where it was not fitted. To fit the simulation itself, set the option epsilon to "auto", with the default method and p.`,
  ];
}

/** A system of order n has 2n + 1 free numbers. */
export function overfitNotes(order: number, samples: number): string[] {
  if (order === 0 || 2 * order + 1 < samples) return [];
  return [
    `A system of order ${order} can fit any ${samples} samples, so this fit says nothing of new ones. For a record with noise, set the option epsilon to "auto".`,
  ];
}

export function poleNotes([largest]: readonly Complex[], samples: number): string[] {
  const growth = largest ? samples * Math.log(modulus(largest)) : -Infinity;
  if (growth < -STEADY) return [];
  return [
    growth > STEADY
      ? `The model is unstable, as no stable one came close: a pole has modulus ${brief(modulus(largest))}. To refuse such models, set the option stable to true.`
      : "A mode does not decay within the record, as in an integrator. So a simulation never forgets the state that it starts from.",
  ];
}

export function inputNotes({ inputs, used }: ScaledRecord, names: Names): string[] {
  return inputs.flatMap(({ values }, j) => {
    if (used.includes(j)) return [];
    const cause = maxAbs(values) === 0 ? "is constant" : "is a combination of the inputs before it";
    return [
      `${label("input", names, j)} ${cause}, so the record cannot show its effect. The model gives it none.`,
    ];
  });
}

export function fitNotes(fits: readonly number[], names: Names): string[] {
  return fits.flatMap((fit, o) =>
    fit >= POOR_FIT
      ? []
      : [
          `${fits.length > 1 ? label("output", names, o) : "The output"} is poorly predicted, with a held-out fit of ${fit.toFixed(1)}%. It may be mostly noise, or depend on other inputs, or not linearly.`,
        ],
  );
}
