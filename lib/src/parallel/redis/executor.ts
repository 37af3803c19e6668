import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { checkOptions, checkPositive } from "../../core/validate.js";
import { ExecutorError } from "../errors.js";
import { type Executor, type SharedValue, stopSignal, type Task } from "../executor.js";
import { evictionWarning, Server, within } from "./connection.js";
import { Lane } from "./lane.js";
import { removeKeys } from "./runs.js";
import { SharedKeys } from "./shared-keys.js";

/** The watch looks this many times in one timeout. It counts looks, not time, as the caller may block its thread. */
const LOOKS = 10;
/** BullMQ keeps 10,000 events, a few for each task, and none of those under way may be dropped. */
const CAPACITY = 1000;
const CLOSING_SECONDS = 2;

export interface RedisOptions {
  /** Seconds to wait for Redis, for a worker to appear, or for one that has gone silent; 15 by default. */
  timeout?: number;
}

class RedisExecutor implements Executor {
  readonly capacity = CAPACITY;
  readonly remote = true;
  private readonly name = randomUUID();
  private readonly lanes = new Map<string | undefined, Lane>();
  private readonly shared: SharedKeys;
  private readonly pending = new Set<(error: Error) => void>();
  private readonly stop = new AbortController();
  private failure: ExecutorError | undefined;
  private eviction: Promise<string | undefined> | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly server: Server,
    private readonly client: Redis,
    private readonly timeout: number,
  ) {
    this.shared = new SharedKeys(client, this.name);
    this.watch().catch(() => {});
  }

  private fail(cause: string): void {
    this.failure ??= new ExecutorError("redis", cause);
    for (const reject of this.pending) reject(this.failure);
  }

  private async watch(): Promise<void> {
    const period = this.timeout / LOOKS;
    for (let streak: string[] = []; ; ) {
      const pause = sleep(1000 * period, undefined, { signal: this.stop.signal });
      const looks = Array.from(this.lanes.values(), (lane) =>
        within(period, lane.trouble()).catch((error) =>
          error.name === "ReplyError" ? `refused: ${error.message}` : "has stopped answering",
        ),
      );
      const [troubles] = await Promise.all([Promise.all(looks), pause]);
      this.shared.sweep(LOOKS);
      const trouble = troubles.find(Boolean);
      streak = trouble ? [...streak, trouble] : [];
      // The median, so that one slow look does not hide the cause.
      if (streak.length >= LOOKS) return this.fail(`${this.server.name} ${streak.sort()[LOOKS / 2]}`);
    }
  }

  private async submit(task: Task, shared: readonly SharedValue[], signal?: AbortSignal): Promise<string> {
    let lane = this.lanes.get(task.holder);
    if (!lane) {
      lane = new Lane(
        this.server,
        this.client,
        { run: this.name, open: true, timeout: this.timeout },
        task.holder,
      );
      this.lanes.set(task.holder, lane);
    }
    await lane.opened;
    for (const value of shared) {
      if (this.failure) throw this.failure;
      await this.shared.send(value);
    }
    if (this.failure) throw this.failure;
    signal?.throwIfAborted();
    return lane.run(task, signal);
  }

  /** The policy is read when it matters, as it can be changed at any time. */
  private async explained(error: Error): Promise<ExecutorError> {
    const failure =
      error instanceof ExecutorError
        ? error
        : new ExecutorError("redis", `${this.server.name} refused: ${error.message}`);
    if (this.closing) return failure;
    this.eviction ??= evictionWarning(this.client, this.timeout / LOOKS);
    const warning = await this.eviction;
    if (!warning) return failure;
    return new ExecutorError(
      failure.argument,
      `${failure.message.slice(failure.argument.length + 2)} (${warning})`,
    );
  }

  run(task: Task, shared: readonly SharedValue[], signal = stopSignal()): Promise<string> {
    return new Promise<string>((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.pending.add(reject);
      const release = this.shared.hold(shared);
      this.submit(task, shared, signal)
        .then(resolve, reject)
        .finally(() => {
          this.pending.delete(reject);
          release();
        });
    }).catch(async (error) => {
      signal?.throwIfAborted();
      throw await this.explained(error);
    });
  }

  private async tidy(): Promise<void> {
    const lanes = [...this.lanes.values()];
    // A worker that is still attached would write keys again.
    const detach = async (lane: Lane): Promise<void> => {
      if ((await lane.announce(false)) > 0) while (await lane.hasWorkers()) await sleep(10);
    };
    const answers = await within(CLOSING_SECONDS, this.client.ping()).catch(() => undefined);
    if (answers) await within(CLOSING_SECONDS, Promise.all(lanes.map(detach))).catch(() => {});
    await within(CLOSING_SECONDS, Promise.all(lanes.map((lane) => lane.close()))).catch(() => {});
    // Last, since a queue that is still opening writes a key.
    if (answers)
      await within(Math.max(CLOSING_SECONDS, this.timeout), removeKeys(this.client, this.name)).catch(
        () => {},
      );
    this.server.disconnect();
  }

  close(): Promise<void> {
    this.stop.abort();
    this.fail("the executor has been closed");
    this.closing ??= this.tidy();
    return this.closing;
  }
}

/** Runs tasks on the workers of a Redis server, through BullMQ. Close it, or the process will not end. */
export async function onRedis(url: string, options: RedisOptions = {}): Promise<Executor> {
  checkOptions(options, ["timeout"]);
  const timeout = checkPositive("timeout", options.timeout ?? 15);
  const server = await Server.at(url);
  return new RedisExecutor(server, await server.connect(timeout), timeout);
}
