import { InputError } from "../core/errors.js";
import type { Matrix } from "../linalg/input.js";
import type { ShardedResult } from "../parallel/index.js";
import type { Label } from "../tasks/models/labels.js";
import type { Invocation } from "./invocation.js";

/** Checks that the flags for shards go together, and says whether there are any. */
export function wantsShards({ files, flags, options }: Invocation): boolean {
  const { shards, workerShards, redis, threads, timeout } = flags;
  if (workerShards !== undefined) {
    if (
      files.length > 0 ||
      (shards ?? flags.ham ?? flags.spam ?? flags.target ?? flags.features ?? flags.ignore) !== undefined
    ) {
      throw new InputError(
        "workerShards",
        "takes the place of data, columns and --shards; each worker's command line names its own",
      );
    }
    if (redis === undefined) throw new InputError("workerShards", "needs --redis");
  } else if (shards === undefined && (redis ?? threads) !== undefined)
    throw new InputError(redis === undefined ? "threads" : "redis", "needs --shards");
  if (redis !== undefined && threads !== undefined)
    throw new InputError("threads", "cannot go with --redis; give it to the workers");
  if (redis === undefined && timeout !== undefined)
    throw new InputError("timeout", "needs --redis; to end a solve early, use --time-limit");
  const sharded = (shards ?? workerShards) !== undefined;
  const { epsilon, standardize } = options as { epsilon?: unknown; standardize?: boolean };
  if (sharded && (epsilon === "auto" || standardize))
    throw new InputError(
      standardize ? "standardize" : "epsilon",
      `${standardize ? "" : "auto "}cannot go with shards`,
    );
  return sharded;
}

export async function classifyShards(
  examples: { X: Matrix; y: ArrayLike<Label> } | undefined,
  { flags, options, onIteration, closing }: Invocation,
): Promise<ShardedResult> {
  const { shards = 1, workerShards = "", redis, threads, timeout } = flags;
  const parallel = await import("../parallel/index.js");
  const executor =
    redis === undefined ? parallel.onThreads({ threads }) : await parallel.onRedis(redis, { timeout });
  const settings = { ...options, onIteration, executor };
  return closing(
    () => executor.close(),
    () =>
      examples
        ? parallel.classifyInShards<Label>(examples.X, examples.y, { ...settings, shards })
        : parallel.classifyOnWorkers(
            workerShards.split(",").map((name) => name.trim()),
            settings,
          ),
  );
}
