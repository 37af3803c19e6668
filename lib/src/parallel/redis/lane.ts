import type { Queue, QueueEvents } from "bullmq";
import type { Redis } from "ioredis";
import { ExecutorError } from "../errors.js";
import type { Task } from "../executor.js";
import { PREFIX, type Server } from "./connection.js";
import { answerKeyOf, channelOf, LOST, type Notice, queueOf } from "./runs.js";

/** One queue of a run: that of any worker, or of those that hold one shard. */
export class Lane {
  /** The first announcement. Every task waits for it, so they keep their order. */
  readonly opened: Promise<unknown>;
  private readonly queue: Queue<Task>;
  private readonly events: QueueEvents;
  private readonly waiting = new Map<
    string,
    { resolve(outcome: string): void; reject(error: Error): void }
  >();
  private added = 0;

  constructor(
    server: Server,
    private readonly client: Redis,
    private readonly notice: Notice,
    private readonly holder?: string,
  ) {
    const [name, options] = [queueOf(notice.run, holder), { connection: client, prefix: PREFIX }];
    this.queue = new server.bull.Queue<Task>(name, {
      ...options,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    this.events = new server.bull.QueueEvents(name, { ...options, lastEventId: "0-0" });
    this.events.on("completed", ({ jobId, returnvalue }, eventId) => {
      this.waiting.get(jobId)?.resolve(returnvalue);
      this.forgetUpTo(eventId);
    });
    this.events.on("failed", ({ jobId, failedReason }) =>
      this.waiting
        .get(jobId)
        ?.reject(
          failedReason === LOST
            ? new ExecutorError("redis", LOST)
            : new ExecutorError("worker", `gave up on a task: ${failedReason}`),
        ),
    );
    // A lost connection is for the executor's watch to report.
    this.queue.on("error", () => {});
    this.events.on("error", () => {});
    this.opened = this.announce(true);
  }

  /** Results travel in the queue's stream of events, where BullMQ would keep the last few thousand. */
  private forgetUpTo(eventId: string): void {
    const [time, count] = eventId.split("-");
    const stream = this.queue.toKey("events");
    this.client
      .xtrim(stream, "MINID", `${time}-${Number(count) + 1}`)
      // Redis before 6.2 has no MINID.
      .catch(() => this.client.xdel(stream, eventId))
      .catch(() => {});
  }

  run(task: Task, signal?: AbortSignal): Promise<string> {
    const jobId = `task-${this.added++}`;
    const drop = (): void => {
      this.waiting.get(jobId)?.reject(signal?.reason);
      // A task that a worker has begun cannot be removed.
      this.queue.remove(jobId).catch(() => {});
    };
    signal?.addEventListener("abort", drop);
    return new Promise<string>((resolve, reject) => {
      this.waiting.set(jobId, { resolve, reject });
      this.queue
        .add("task", task, { jobId })
        .catch((error) => reject(new ExecutorError("redis", `refused a task: ${error.message}`)));
    }).finally(() => {
      this.waiting.delete(jobId);
      signal?.removeEventListener("abort", drop);
    });
  }

  /** Returns how many workers heard it. */
  announce(open: boolean): Promise<number> {
    return this.client.publish(channelOf(this.client, this.holder), JSON.stringify({ ...this.notice, open }));
  }

  /** Announces the run again, and says what keeps its tasks from finishing, if anything. */
  async trouble(): Promise<string | undefined> {
    const [answered, listeners, queued] = await Promise.all([
      this.client.del(answerKeyOf(this.notice.run, this.holder)),
      this.announce(true),
      this.queue.getJobCountByTypes("waiting", "active"),
    ]);
    if (this.waiting.size === 0) return undefined;
    if (queued === 0) return "has lost this run's tasks; was it restarted or flushed?";
    if (answered) return undefined;
    if (listeners > 0) return "has no worker that answers; is its machine asleep or cut off?";
    return this.holder === undefined
      ? "has no worker; start one with quasinorm worker --redis URL"
      : `has no worker that holds the shard ${JSON.stringify(this.holder)}; start one with quasinorm worker --redis URL --shard ${this.holder}=FILE`;
  }

  /** Whether a worker is still attached. A server that will not say counts as having none. */
  hasWorkers(): Promise<boolean> {
    return this.queue.getWorkersCount().then(
      (count) => count > 0,
      () => false,
    );
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.events.close(), this.queue.close()]);
  }
}
