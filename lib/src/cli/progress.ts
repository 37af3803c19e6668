import { writeSync } from "node:fs";

const QUIET_START_MS = 300;
const REDRAW_MS = 100;

/** One line on a terminal's stderr, redrawn in place. It writes synchronously, since a solver never yields. */
export class ProgressLine {
  private readonly began = performance.now();
  private due = this.began + QUIET_START_MS;
  private shown = false;

  show(text: () => string): void {
    if (!process.stderr.isTTY || performance.now() < this.due) return;
    this.due = performance.now() + REDRAW_MS;
    const line = `${((performance.now() - this.began) / 1000).toFixed(1)} s, ${text()}`;
    writeSync(2, `\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.shown = true;
  }

  clear(): void {
    if (this.shown) writeSync(2, "\r\x1b[K");
    this.shown = false;
  }
}
