import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FileError } from "../io/file-error.js";
import { hashOf } from "./codec.js";
import type { Task } from "./executor.js";

/**
 * Finished trials, one file each, named after the experiment, parameters and seed. The first line is a checksum that
 * covers the code's version too, so a torn or stale entry reads as absent and is overwritten.
 */
export class TrialCache {
  constructor(private readonly folder: string) {}

  private pathOf({ module, name, args }: Task): string {
    return join(this.folder, `${name.replace(/\W/g, "")}-${hashOf(JSON.stringify([module, name, args]))}`);
  }

  private entryOf({ version, args }: Task, outcome: string): string {
    return `${hashOf(version + args + outcome)}\n${outcome}`;
  }

  get(task: Task): string | undefined {
    try {
      const entry = readFileSync(this.pathOf(task), "utf8");
      const outcome = entry.slice(entry.indexOf("\n") + 1);
      return entry === this.entryOf(task, outcome) ? outcome : undefined;
    } catch {
      return undefined;
    }
  }

  set(task: Task, outcome: string): void {
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(this.pathOf(task), this.entryOf(task, outcome));
    } catch (error) {
      throw new FileError(
        this.folder,
        `cannot hold the cache of trials (${(error as NodeJS.ErrnoException).code})`,
      );
    }
  }
}
