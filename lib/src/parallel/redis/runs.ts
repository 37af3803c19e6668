/**
 * Each run has BullMQ queues of its own, so that runs cannot disturb each other and all keys can go when one ends.
 * Workers learn the queues' names from a Redis channel, which stores nothing and counts its listeners.
 */
import type { Redis } from "ioredis";
import { PREFIX } from "./connection.js";

export interface Notice {
  run: string;
  /** Repeated while the run lasts, then false once. */
  open: boolean;
  /** After how many seconds of silence a worker's job goes to another. */
  timeout: number;
}

/** Why a worker fails a job whose task or shared values are gone. */
export const LOST = "has lost this run's data; was it restarted or flushed?";

export const isRunName = (run: unknown): boolean => typeof run === "string" && /^[\da-f-]{36}$/.test(run);

/** Channels are shared by all of a server's databases. */
export const channelOf = (client: Redis, holder = ""): string =>
  `${PREFIX}:${client.options.db ?? 0}:${holder}`;

export const queueOf = (run: string, holder = ""): string => `${run}.${encodeURIComponent(holder)}`;
export const sharedKeyOf = (run: string, key: string): string => `${PREFIX}:${run}:${key}`;

/** Workers set this at each notice, and the run deletes it at each look. A frozen or unplugged one still counts as a listener. */
export const answerKeyOf = (run: string, holder?: string): string =>
  `${PREFIX}:${queueOf(run, holder)}:answer`;

export async function removeKeys(client: Redis, run: string): Promise<void> {
  for await (const keys of client.scanStream({ match: `${PREFIX}:${run}*`, count: 10_000 })) {
    if (keys.length > 0) await client.unlink(keys);
  }
}
