import { counted } from "../../display/summary.js";
import { listed } from "../../tables/names.js";
import { leakWarnings } from "./leaks.js";
import { byClass, type Plan } from "./plan.js";
import type { HeldOut } from "./result.js";
import type { Study } from "./study.js";

const FEW_ROWS = 20;

/** What a user should know of how the model was chosen, and of how far to trust it. */
export function notesOnChoice(
  study: Study,
  plan: Plan,
  heldOut: HeldOut,
  features: readonly string[],
  nonzeros?: number,
): string[] {
  const { classes = [], rows, columns } = study;
  const notes: string[] = [];
  const strata = byClass(study, rows);
  const lone = classes.filter((_, place) => strata[place].length === 1);
  if (lone.length > 0)
    notes.push(
      `A class with one row is fitted, but cannot be held out or scored: ${listed(lone.map(String))}.`,
    );
  if (plan.rows.length < rows.length)
    notes.push(
      `The folds took a sample of ${plan.rows.length} rows; the model is fitted on all ${rows.length}.`,
    );
  if (rows.length < FEW_ROWS)
    notes.push(`With only ${rows.length} rows, the choice and the scores are rough.`);
  if (heldOut.folds === 0)
    notes.push(
      "No fold finished in time, so there is no held-out score, and the model was chosen on the training rows.",
    );
  else if (nonzeros === undefined && features.length === 0)
    notes.push("No column predicts clearly better than no model does.");
  else if (features.length < (nonzeros ?? 0))
    notes.push(
      `The model has ${counted(features.length, "column")} and not ${nonzeros}, as ${features.length === columns.length ? "there are no more" : "no other adds anything"}.`,
    );
  if (features.length > 0 && heldOut.model.error >= heldOut.none.error)
    notes.push(
      "Warning: on held-out rows the model does no better than no model, so its columns may be chance.",
    );
  const used = new Set(features);
  return [
    ...notes,
    ...leakWarnings(
      study,
      columns.filter(({ name }) => used.has(name)),
    ),
  ];
}
