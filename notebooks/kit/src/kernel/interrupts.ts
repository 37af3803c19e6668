/**
 * Node can break off synchronous code that was entered through `vm`, but not code that resumes after an `await`. So a cell's
 * async functions are compiled to generators, and each of their steps is entered through `vm`.
 */
import { createContext, Script } from "node:vm";
import { Phase, shift } from "./phases.js";

export class Interrupted extends Error {
  override name = "Interrupted";
}

type Steps = Generator<unknown, unknown, unknown>;

export class Interrupts {
  readonly phase: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  private controller = new AbortController();
  /** For each suspended async function, how to end it. */
  private readonly suspended = new Set<() => void>();
  private readonly gate = createContext({ work: undefined });
  private readonly entry = new Script("work()");
  private guarded = false;

  get signal(): AbortSignal {
    this.notice();
    return this.controller.signal;
  }

  /** Acts on an interrupt that the control thread has left. */
  notice(): void {
    if (Atomics.load(this.phase, 0) === Phase.pending && shift(this.phase, Phase.pending, Phase.unguarded))
      this.interrupt();
  }

  /** Stops all that is under way, so that nothing can finish later and change a variable. */
  interrupt(): void {
    this.controller.abort(new Interrupted("the cell was stopped"));
    const ends = [...this.suspended].reverse();
    this.suspended.clear();
    for (const end of ends) end();
  }

  /** Lets work begin again. */
  rearm(): void {
    if (this.signal.aborted) this.controller = new AbortController();
  }

  interruptibly<T>(work: () => T): T {
    this.signal.throwIfAborted();
    return this.guard(work);
  }

  private guard<T>(work: () => T): T {
    if (this.guarded) return work();
    let outcome: { value: T } | { error: unknown } | undefined;
    this.gate.work = (): void => {
      if (!shift(this.phase, Phase.unguarded, Phase.guarded)) return;
      try {
        outcome = { value: work() };
      } catch (error) {
        outcome = { error };
      }
      // The signal that is on its way must arrive in here.
      while (!shift(this.phase, Phase.guarded, Phase.unguarded));
    };
    this.guarded = true;
    try {
      this.entry.runInContext(this.gate, { breakOnSigint: true });
    } catch (error) {
      const broken = (error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_INTERRUPTED";
      outcome = broken ? undefined : { error };
      Atomics.store(this.phase, 0, broken ? Phase.pending : Phase.unguarded);
    }
    this.guarded = false;
    this.gate.work = undefined;
    if (!outcome) throw this.signal.reason;
    if ("error" in outcome) throw outcome.error;
    return outcome.value;
  }

  /** Takes the place of esbuild's `__async`. An interrupt runs a function's `finally` blocks, and none of its `catch` blocks. */
  readonly runAsync = (
    self: unknown,
    args: unknown[] | null,
    body: (...args: unknown[]) => Steps,
  ): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const steps = body.apply(self, args ?? []);
      const end = (): void => {
        reject(this.controller.signal.reason);
        try {
          this.guard(() => steps.return(undefined));
        } catch {}
      };
      const resume = (method: "next" | "throw") => (value: unknown) => {
        this.notice();
        if (this.suspended.delete(end)) step(method, value);
      };
      const step = (method: "next" | "throw", value: unknown): void => {
        try {
          const next = this.interruptibly(() => steps[method](value));
          if (next.done) resolve(next.value);
          else {
            this.suspended.add(end);
            Promise.resolve(next.value).then(resume("next"), resume("throw"));
          }
        } catch (error) {
          reject(error);
        }
      };
      step("next", undefined);
    });
}
