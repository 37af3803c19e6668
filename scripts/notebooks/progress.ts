import { existsSync, readFileSync } from "node:fs";

export interface Progress {
  /** The running code cell, counted from 1; 0 while the kernel starts. */
  readonly cell: number;
  readonly bar?: { readonly label: string; readonly done: number; readonly total: number };
}

/** The kernel appends a line for each cell it starts, and the kit one for each move of a progress bar. */
export function readProgress(path: string): Progress {
  const completeLines = existsSync(path) ? readFileSync(path, "utf8").split("\n").slice(0, -1) : [];
  let progress: Progress = { cell: 0 };
  for (const line of completeLines) {
    const event = JSON.parse(line);
    progress = "cell" in event ? event : { cell: progress.cell, bar: event };
  }
  return progress;
}

export function describeProgress({ cell, bar }: Progress, cells: number): string {
  if (cell === 0) return "starting";
  return `cell ${cell}/${cells}${bar ? `, ${bar.label} ${bar.done}/${bar.total}` : ""}`;
}

const LOG_INTERVAL_MS = 15_000;

/** One line for each running notebook: redrawn in place on a terminal, printed now and then in a log. */
export class StatusBoard {
  private readonly rows = new Map<string, { text: string; loggedAt: number }>();
  private drawn = 0;

  update(name: string, status: string): void {
    const row = this.rows.get(name) ?? { text: "", loggedAt: 0 };
    this.rows.set(name, row);
    row.text = `  ...   ${name}: ${status}`;
    if (process.stdout.isTTY) this.redraw();
    else if (Date.now() - row.loggedAt >= LOG_INTERVAL_MS) {
      row.loggedAt = Date.now();
      console.log(row.text);
    }
  }

  finish(name: string, message: string): void {
    this.rows.delete(name);
    if (process.stdout.isTTY) this.redraw(`${message}\n`);
    else console.log(message);
  }

  private redraw(above = ""): void {
    const erase = "\x1b[1A\x1b[2K".repeat(this.drawn);
    const width = (process.stdout.columns || 80) - 1;
    const lines = [...this.rows.values()].map(({ text }) => `${text.slice(0, width)}\n`);
    process.stdout.write(erase + above + lines.join(""));
    this.drawn = lines.length;
  }
}
