import { setMaxListeners } from "node:events";
import type { Worker } from "bullmq";
import type { Redis } from "ioredis";
import { InputError } from "../../core/errors.js";
import { checkOptions } from "../../core/validate.js";
import type { MatrixInput, VectorInput } from "../../linalg/input.js";
import type { Label } from "../../tasks/models/labels.js";
import { decode, encode, Shared } from "../codec.js";
import { ExecutorError } from "../errors.js";
import type { Executor, SharedValue, Task } from "../executor.js";
import { loadExperiments, loadedModules, SHARDS } from "../modules.js";
import { failed } from "../outcome.js";
import { Recent } from "../recent.js";
import { toShard } from "../shards/shard.js";
import { onThreads, type ThreadOptions } from "../threads.js";
import { PREFIX, Server, within } from "./connection.js";
import {
  answerKeyOf,
  channelOf,
  isRunName,
  LOST,
  type Notice,
  queueOf,
  removeKeys,
  sharedKeyOf,
} from "./runs.js";

const CONNECT_SECONDS = 15;
const CLOSING_SECONDS = 2;
/** A run that has been silent for this many of its timeouts has died, and its keys are removed. */
const ABANDONED = 40;
/** A task that kills this many workers fails. */
const MOST_STALLS = 3;

export interface WorkerOptions extends ThreadOptions {
  /** The files of a researcher's own experiments. */
  modules?: readonly string[];
  /** Training data that stay on this machine, by name. */
  shards?: Readonly<
    Record<string, { X: MatrixInput; y: ArrayLike<Label> | VectorInput; features?: readonly string[] }>
  >;
  log?: (line: string) => void;
}

export interface RedisWorker {
  /** Leaves at once. Tasks under way go to other workers after the run's timeout. */
  close(): Promise<void>;
}

interface Attachment {
  worker: Worker<Task, string>;
  silence: NodeJS.Timeout;
  /** Frees the threads that still work for the run. */
  abandon: AbortController;
}

/** Takes tasks from every announced run, and performs them on threads, so that its own thread can keep their locks. */
class Attendant implements RedisWorker {
  private readonly attached = new Map<string, Attachment>();
  private closed = false;

  constructor(
    private readonly server: Server,
    private readonly client: Redis,
    private readonly pool: Executor,
    private readonly held: Map<string, Shared>,
    private readonly log: (line: string) => void,
  ) {}

  private async process(
    task: Task,
    fetched: (key: string) => Promise<SharedValue>,
    signal: AbortSignal,
    holder?: string,
  ): Promise<string> {
    // Thrown, not returned as an outcome: the trial is not at fault.
    if (!Array.isArray(task?.shared)) throw new Error(LOST);
    const shared = await Promise.all(task.shared.map(fetched));
    try {
      const shard = holder === undefined ? undefined : this.held.get(holder);
      if (!shard) return await this.pool.run(task, shared, signal);
      // Only the shard operations, which return sums and weights, may see the rows.
      if (task.module !== SHARDS) throw new ExecutorError("worker", "runs only shard operations on a shard");
      const [, ...rest] = decode(task.args) as unknown[];
      return await this.pool.run(
        { ...task, args: encode("args", [shard, ...rest], new Set()) },
        [shard],
        signal,
      );
    } catch (error) {
      return failed(error);
    }
  }

  private attach({ run, timeout }: Notice, holder?: string): void {
    const values = new Recent<Promise<SharedValue>>();
    const fetched = (key: string): Promise<SharedValue> =>
      values.get(key, async () => {
        const text = await this.client.get(sharedKeyOf(run, key));
        if (text === null) throw new Error(LOST);
        return { key, text };
      });
    const abandon = new AbortController();
    setMaxListeners(0, abandon.signal);
    const worker = new this.server.bull.Worker<Task, string>(
      queueOf(run, holder),
      (job) => this.process(job.data, fetched, abandon.signal, holder),
      {
        connection: this.client,
        prefix: PREFIX,
        concurrency: this.pool.capacity / 2,
        lockDuration: Math.ceil(1000 * timeout),
        stalledInterval: Math.ceil((1000 * timeout) / 3),
        maxStalledCount: MOST_STALLS,
      },
    );
    worker.on("error", () => {});
    const silence = setTimeout(() => this.leave(run, holder), Math.min(2 ** 30, 1000 * ABANDONED * timeout));
    this.attached.set(queueOf(run, holder), { worker, silence, abandon });
    this.log(`Joined run ${run.slice(0, 8)}${holder === undefined ? "" : ` with shard ${holder}`}`);
  }

  private async detach(queue: string): Promise<void> {
    const attachment = this.attached.get(queue);
    this.attached.delete(queue);
    clearTimeout(attachment?.silence);
    await attachment?.worker.close(true).catch(() => {});
    // Only now, or an abandoned task would be reported as failed rather than go to another worker.
    attachment?.abandon.abort();
  }

  private async leave(run: string, holder?: string): Promise<void> {
    await this.detach(queueOf(run, holder));
    await removeKeys(this.client, run).catch(() => {});
  }

  hear(message: string, holder?: string): void {
    if (this.closed) return;
    let notice: Notice;
    try {
      notice = JSON.parse(message);
    } catch {
      return;
    }
    if (!isRunName(notice?.run) || !(notice.timeout > 0)) return;
    const attachment = this.attached.get(queueOf(notice.run, holder));
    if (!notice.open) return void this.leave(notice.run, holder);
    if (attachment) attachment.silence.refresh();
    else this.attach(notice, holder);
    this.client
      .set(answerKeyOf(notice.run, holder), 1, "PX", Math.ceil(1000 * notice.timeout))
      .catch(() => {});
  }

  async close(): Promise<void> {
    this.closed = true;
    await within(
      CLOSING_SECONDS,
      Promise.all([...this.attached.keys()].map((queue) => this.detach(queue))),
    ).catch(() => {});
    this.server.disconnect();
    await this.pool.close();
  }
}

/** Serves the runs on a Redis server until it is closed. It waits for a server that goes away to come back. */
export async function startWorker(url: string, options: WorkerOptions = {}): Promise<RedisWorker> {
  checkOptions(options, ["threads", "modules", "shards", "log"]);
  const { threads, modules = [], shards = {}, log = () => {} } = options;
  const server = await Server.at(url);
  for (const path of modules) await loadExperiments(path);
  if (loadedModules().length < modules.length)
    throw new InputError("modules", "two have the same file name, and workers know them by that");
  const held = new Map(
    Object.entries(shards).map(([name, { X, y, features }]) => [
      name,
      new Shared(name, toShard(X, y, features)),
    ]),
  );
  const pool = onThreads({ threads });
  const [client, listener] = [await server.connect(CONNECT_SECONDS), await server.connect(CONNECT_SECONDS)];
  const attendant = new Attendant(server, client, pool, held, log);
  const holders = new Map([undefined, ...held.keys()].map((holder) => [channelOf(client, holder), holder]));
  listener.on("message", (channel, message) => attendant.hear(message, holders.get(channel)));
  await listener.subscribe(...holders.keys()).catch(async (error) => {
    await attendant.close();
    throw new ExecutorError("redis", `${server.name} refused: ${error.message}`);
  });
  let up = true;
  const report = (now: boolean, line: string) => (): void => {
    if (up !== now) log(line);
    up = now;
  };
  listener
    .on("reconnecting", report(false, `Lost ${server.name}; trying again`))
    .on("ready", report(true, "Connected again"));
  log(`Waiting for work from ${server.name}`);
  return attendant;
}
