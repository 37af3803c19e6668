/** Runs cells one after another, and keeps their variables. */
import { setTimeout as sleep } from "node:timers/promises";
import { getCodeMetadata } from "tslab/dist/metadata.js";
import { Compiler } from "./compiler.js";
import { runCell } from "./emit.js";
import { helpAt } from "./help.js";
import { Interrupted, type Interrupts } from "./interrupts.js";
import { Modules } from "./modules.js";
import { describeDiagnostic, describeError, type Failure } from "./traceback.js";
import { bundleOf, shortenFrames } from "./values.js";
import { Handover } from "./variables.js";

const LONGEST_WAIT_FOR_STRAY_WORK_MS = 3000;

export interface Outcome {
  readonly failures: readonly Failure[];
  /** The MIME bundle of the last expression. */
  readonly bundle?: object;
}

function pendingWork(): number {
  return process.getActiveResourcesInfo().filter((kind) => /^(Timeout|Immediate|FSReq)/.test(kind)).length;
}

export class Session {
  cellsRun = 0;
  private readonly compiler = new Compiler();
  private readonly modules: Modules;
  private readonly variables: object = {};
  private declarations = "";
  /** Errors not yet reported as a cell's failure. */
  private readonly failures: Failure[] = [];
  private readonly awaited: Promise<unknown>[] = [];
  private running = false;

  constructor(private readonly interrupts: Interrupts) {
    this.modules = new Modules(interrupts, shortenFrames);
  }

  /** An error that no cell threw fails the running cell, or else the next. */
  recordStray(kind: string, error: unknown): void {
    if (error instanceof Interrupted) return;
    const text = `${kind}: ${describeError(error).text}`;
    this.failures.push({ name: kind, text });
    if (!this.running) console.error(text);
  }

  waitFor(work: Promise<unknown>): void {
    if (this.running) this.awaited.push(work);
  }

  /** An interrupt between cells stops their background work, and no more. */
  noticeInterrupt(): void {
    if (this.running) this.interrupts.notice();
    else this.interrupts.rearm();
  }

  async execute(name: string, source: string): Promise<Outcome> {
    this.interrupts.rearm();
    this.running = true;
    this.cellsRun++;
    const pendingBefore = pendingWork();
    let bundle: object | undefined;
    try {
      const value = await this.evaluate(name, source);
      await this.unlessInterrupted(async () => {
        while (this.awaited.length > 0) await this.awaited.shift();
        bundle = await bundleOf(value.last);
        await this.settle(pendingBefore);
      });
    } catch (error) {
      this.failures.push(describeError(error));
    }
    this.awaited.length = 0;
    this.running = false;
    this.interrupts.rearm();
    return { failures: this.failures.splice(0), bundle };
  }

  private async unlessInterrupted(work: () => Promise<void>): Promise<void> {
    if (this.interrupts.signal.aborted && this.failures.length > 0) return;
    await this.interrupts.runAsync(undefined, null, function* () {
      yield work();
    });
  }

  /** Lets the timers and reads that a cell left behind finish, so that their errors are that cell's. */
  private async settle(pendingBefore: number): Promise<void> {
    const { signal } = this.interrupts;
    const deadline = Date.now() + LONGEST_WAIT_FOR_STRAY_WORK_MS;
    do {
      await sleep(2);
      // A timer counts as active until its callback's microtasks are done; an immediate does not.
      await new Promise(setImmediate);
    } while (
      pendingWork() > pendingBefore &&
      this.failures.length === 0 &&
      !signal.aborted &&
      Date.now() < deadline
    );
  }

  private async evaluate(name: string, source: string): Promise<{ last?: unknown }> {
    const metadata = getCodeMetadata(source);
    if (metadata.mode === "browser") return {};
    if (metadata.module) {
      this.modules.define(`${metadata.module}.ts${metadata.jsx ? "x" : ""}`, source);
      this.failures.push(
        ...this.compiler.converter.addModule(metadata.module, source, metadata).map(describeDiagnostic),
      );
      return {};
    }
    for (const changed of this.modules.refresh())
      console.error(
        `${changed} has changed since this kernel loaded it. Restart the kernel to use the new code.`,
      );
    const { diagnostics, declarations, bindings } = this.compiler.check(this.declarations, source);
    this.failures.push(...diagnostics.map(describeDiagnostic));
    if (diagnostics.length > 0) return {};

    const handover = new Handover(this.variables, bindings);
    const around = this.modules.surroundings();
    const value: { last?: unknown } = {};
    let reached = 0;
    const unit = {
      ...around.unit,
      declare: (accessors: object) => handover.declare(accessors),
      reach(position: number) {
        reached = position;
        handover.reach(position);
      },
      finish(last: unknown) {
        value.last = last;
      },
    };
    try {
      await runCell(name, source, bindings, this.variables, { ...around, unit });
      handover.reach(Infinity);
      this.declarations = declarations;
    } catch (error) {
      const done = source.slice(0, reached);
      this.failures.push(describeError(error, { source: name, line: done.split("\n").length }));
      this.keep(done, handover);
    }
    return value;
  }

  /** As in Python, the statements that ran before a failure count, and the rest change nothing. */
  private keep(done: string, handover: Handover): void {
    const { diagnostics, declarations } = this.compiler.check(this.declarations, done);
    handover.undoAfter(diagnostics.length === 0 ? done.length : 0);
    this.declarations = declarations;
  }

  help(source: string, position: number): string | undefined {
    return helpAt(this.compiler.inspect(this.declarations, source, position));
  }

  complete(source: string, position: number): { start: number; end: number; candidates: string[] } {
    return this.compiler.complete(this.declarations, source, position);
  }
}
