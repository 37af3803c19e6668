import { conclude } from "../../core/certificate.js";
import { Budget } from "../../core/driver.js";
import { InputError } from "../../core/errors.js";
import { checkInteger } from "../../core/validate.js";
import type { MatrixInput, VectorInput } from "../../linalg/input.js";
import { dot, lpSum, supportOf } from "../../linalg/vector.js";
import { ADMM_ITERATIONS } from "../../solvers/papers/ashour/settings.js";
import type { Label } from "../../tasks/models/labels.js";
import { linearClassifier } from "../../tasks/models/linear.js";
import { presented } from "../../tasks/presentation/presented.js";
import {
  type ClassifyOptions,
  type ClassifyResult,
  checkClassifyOptions,
} from "../../tasks/problems/classification.js";
import { Shared } from "../codec.js";
import type { Executor } from "../executor.js";
import { onThreads } from "../threads.js";
import { consensus } from "./consensus.js";
import { Gathering, type ShardSource } from "./gathering.js";
import { scatterGather } from "./scatter-gather.js";
import { deal, toShard } from "./shard.js";

/** Each is a round trip to every shard, so a slow run is ended far sooner than a local one. */
const CONSENSUS_ITERATIONS = 3000;

/** `method` is `"auto"` for consensus, or `"admm"` for the published weighted mean. */
export interface ShardOptions extends Omit<ClassifyOptions, "x0"> {
  /** By default, threads that last for this call. */
  executor?: Executor;
}

export interface ShardedResult<L extends Label = Label> extends ClassifyResult<L> {
  /** On the training data of all shards, as `loss` is. */
  accuracy: number;
  /** The rows of all shards. */
  rows: number;
  /** The features' names, if the workers' files have them. */
  features?: readonly string[];
}

async function fit<L extends Label>(
  sources: readonly ShardSource[],
  options: ShardOptions,
): Promise<ShardedResult<L>> {
  const { p, epsilon, published, penalizeBias } = checkClassifyOptions(options, "executor");
  const { rho, tolerance } = options;
  const budget = new Budget(options, published ? ADMM_ITERATIONS.classify : CONSENSUS_ITERATIONS);
  const executor = options.executor ?? onThreads();
  try {
    const shards = await Gathering.of(
      executor,
      sources,
      published ? "given" : penalizeBias ? "scaled" : "centred",
    );
    const { centers, scales } = shards.frame;
    const unit = scales.toSorted()[scales.length >> 1];
    const costs = Float64Array.from(
      { length: shards.dimension },
      (_, j) => (j < scales.length ? unit / scales[j] : penalizeBias ? unit : 0) ** p,
    );
    const found = await (published ? scatterGather : consensus)(
      shards,
      { p, epsilon, costs, tolerance, rho },
      budget,
    );
    const { x } = found;
    const { loss, accuracy } = await shards.measure(x);
    const weights = scales.map((scale, j) => x[j] / scale);
    const bias = x[weights.length] - dot(centers, weights);
    return {
      ...linearClassifier(weights, bias, shards.classes as [L, L]),
      support: supportOf(weights),
      loss,
      accuracy,
      rows: shards.rows,
      features: shards.features,
      objective: lpSum(weights, p) + (penalizeBias ? Math.abs(bias) ** p : 0),
      ...conclude(budget, found.finished, found.certificate, found.tolerance),
    };
  } finally {
    if (!options.executor) await executor.close();
  }
}

/** `classify`, with the rows dealt out to `shards` parts. Each part is sent once. */
export async function classifyInShards<L extends Label = number>(
  X: MatrixInput,
  y: ArrayLike<L> | VectorInput,
  options: ShardOptions & { shards: number },
): Promise<ShardedResult<L>> {
  const { shards, ...rest } = options ?? {};
  const whole = toShard(X, y);
  if (checkInteger("shards", shards, 1) > whole.X.rows)
    throw new InputError("shards", `is ${shards}, but X has only ${whole.X.rows} rows`);
  const sources = deal(whole, shards).map((shard) => new Shared("X", shard));
  return presented(await fit<L>(sources, rest), X);
}

/** `classify` on shards that workers hold under these names. No row leaves its worker. */
export async function classifyOnWorkers<L extends Label = Label>(
  names: readonly string[],
  options: ShardOptions & { executor: Executor },
): Promise<ShardedResult<L>> {
  if (
    !Array.isArray(names) ||
    names.length === 0 ||
    !names.every((name) => typeof name === "string" && name !== "") ||
    new Set(names).size < names.length
  ) {
    throw new InputError("shards", "must be a list of one or more different names");
  }
  if (!options?.executor?.remote)
    throw new InputError("executor", "must come from onRedis, since only its workers hold shards");
  return presented(await fit<L>(names, options));
}
