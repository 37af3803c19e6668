import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { display } from "./display.js";
import { escapeMarkup } from "./format.js";

const MILLISECONDS_BETWEEN_UPDATES = 250;

export interface ProgressBar {
  /** Counts `steps` more as done. Await it: the kernel sends nothing while a cell computes. */
  advance(steps?: number): Promise<void>;
}

/** Shows a bar that updates in place, and mirrors it to the file named by QUASINORM_PROGRESS_FILE. */
export function progressBar(label: string, total: number): ProgressBar {
  if (!Number.isInteger(total) || total < 0) {
    throw new RangeError(`progressBar: total must be a whole number, not ${total}`);
  }
  const id = randomUUID();
  let done = 0;
  let shownAt = 0;

  function show(update: boolean): void {
    shownAt = performance.now();
    const state = { label, done, total };
    const bar = `<progress value="${done}" max="${total}"></progress>`;
    const bundle = {
      "text/plain": `${label}: ${done}/${total}`,
      "text/html": `<div>${bar} ${escapeMarkup(label)}: ${done}/${total}</div>`,
      "application/vnd.quasinorm.progress+json": state,
    };
    display(bundle, { id, update });
    const file = process.env.QUASINORM_PROGRESS_FILE;
    if (file) appendFileSync(file, `${JSON.stringify(state)}\n`);
  }

  show(false);
  return {
    async advance(steps = 1) {
      if (done === total) return;
      done = Math.min(total, done + steps);
      if (done < total && performance.now() - shownAt < MILLISECONDS_BETWEEN_UPDATES) return;
      show(true);
      await new Promise((resolve) => setImmediate(resolve));
    },
  };
}
