import { InputError } from "../../core/errors.js";
import { startWorker, type WorkerOptions } from "../../parallel/index.js";
import { LABELS, supervised } from "../dataset.js";
import type { Invocation } from "../invocation.js";
import { printable } from "../text.js";

function readShards(invocation: Invocation): WorkerOptions["shards"] {
  const shards = (invocation.flags.shard ?? []).map((given) => {
    const [, name, file] = /^([^=,]+)=(.+)$/.exec(given) ?? [];
    if (!file)
      throw new InputError(
        "shard",
        `must be name=file, with no comma in the name, but is ${JSON.stringify(given)}`,
      );
    const { X, y, names } = supervised({ ...invocation, files: [file] }, LABELS);
    return [name, { X, y, features: names.features }] as const;
  });
  if (new Set(shards.map(([name]) => name)).size < shards.length)
    throw new InputError("shard", "two have the same name");
  return Object.fromEntries(shards);
}

/** Serves until a signal ends it. */
export async function run(invocation: Invocation): Promise<never> {
  const { redis, threads, module: modules } = invocation.flags;
  const log = (line: string): void => void process.stderr.write(`${printable(line)}\n`);
  const worker = await startWorker(redis as string, {
    threads,
    modules,
    shards: readShards(invocation),
    log,
  });
  return invocation.closing(
    () => worker.close(),
    () => new Promise<never>(() => {}),
  );
}
