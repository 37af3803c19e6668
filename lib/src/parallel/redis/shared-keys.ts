import type { Redis } from "ioredis";
import type { SharedValue } from "../executor.js";
import { sharedKeyOf } from "./runs.js";

/** The large values of a run. Each is written once, and removed when no task has needed it for a while. */
export class SharedKeys {
  private readonly entries = new Map<
    string,
    { tasks: number; idleSweeps: number; sent?: Promise<unknown> }
  >();

  constructor(
    private readonly client: Redis,
    private readonly run: string,
  ) {}

  /** Keeps a task's values until the function returned is called. */
  hold(values: readonly SharedValue[]): () => void {
    const held = values.map(({ key }) => {
      const entry = this.entries.get(key) ?? { tasks: 0, idleSweeps: 0 };
      this.entries.set(key, entry);
      entry.tasks++;
      entry.idleSweeps = 0;
      return entry;
    });
    return () => {
      for (const entry of held) entry.tasks--;
    };
  }

  async send({ key, text }: SharedValue): Promise<void> {
    const entry = this.entries.get(key);
    if (!entry) return;
    entry.sent ??= this.client.set(sharedKeyOf(this.run, key), text);
    await entry.sent;
  }

  /** Removes the values that have been idle for `patience` calls in a row. */
  sweep(patience: number): void {
    for (const [key, entry] of this.entries) {
      if (entry.tasks > 0 || ++entry.idleSweeps < patience) continue;
      this.entries.delete(key);
      this.client.unlink(sharedKeyOf(this.run, key)).catch(() => {});
    }
  }
}
