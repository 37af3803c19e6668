import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect } from "vitest";
import { build } from "../../scripts/setup/build.js";
import { installJupyter, jupyterPython } from "../../scripts/setup/jupyter.js";
import { scratchDirectory } from "../notebooks/fixtures.js";

export async function until(condition: () => unknown) {
  for (let looks = 0; ; looks++) {
    const found = await condition();
    if (found) return found;
    if (looks > 9000) throw new Error(`Waited in vain for ${condition}`);
    await sleep(10);
  }
}

/** Our kernel under Jupyter's own client, found as `.venv` has it registered. */
export class Kernel {
  readonly top = scratchDirectory();
  /** The notebook's folder. */
  readonly folder = join(this.top, "notebook");
  readonly messages = [];
  pid = 0;
  bridge;
  private sent = 0;

  async start(env = {}) {
    await Promise.all([build(), installJupyter()]);
    mkdirSync(this.folder, { recursive: true });
    this.messages.length = 0;
    this.bridge = spawn(jupyterPython, [fileURLToPath(new URL("bridge.py", import.meta.url))], {
      cwd: this.folder,
      env: { ...process.env, JUPYTER_DATA_DIR: this.top, ...env },
      stdio: ["pipe", "pipe", "inherit"],
    });
    createInterface(this.bridge.stdout).on("line", (line) => this.messages.push(JSON.parse(line)));
    this.pid = (await until(() => this.messages.find(({ type }) => type === "ready"))).content.pid;
    return this;
  }

  /** Returns the kernel's exit code. */
  async stop() {
    if (this.bridge.exitCode === null && this.bridge.signalCode === null) {
      this.bridge.stdin.end();
      await once(this.bridge, "close");
    }
    return this.messages.at(-1).content.code;
  }

  async remove() {
    await this.stop();
    rmSync(this.top, { recursive: true, force: true });
  }

  write(name: string, text: string) {
    mkdirSync(dirname(join(this.folder, name)), { recursive: true });
    writeFileSync(join(this.folder, name), text);
  }

  interrupt() {
    this.bridge.stdin.write('{"type": "interrupt"}\n');
  }

  async request(type: string, content = {}) {
    const id = `request-${++this.sent}`;
    this.bridge.stdin.write(`${JSON.stringify({ id, type, content })}\n`);
    const own = () => this.messages.filter(({ parent }) => parent === id);
    await until(() => own().some((message) => message.content.execution_state === "idle"));
    const reply = await until(() => own().find((message) => message.type.endsWith("_reply")));
    const outputs = own().filter(
      (message) => message !== reply && !/^(status|execute_input)$/.test(message.type),
    );
    return { type: reply.type, reply: reply.content, outputs };
  }

  async run(code: string, options = {}) {
    const { reply, outputs } = await this.request("execute_request", { code, silent: false, ...options });
    const text = outputs.map(({ content }) => content.text ?? content.data?.["text/plain"] ?? "").join("");
    const bundles = outputs.flatMap(({ content }) => content.data ?? []);
    return { status: reply.status, error: reply.evalue, text: text.trim(), bundles };
  }

  /** What a cell that must succeed prints. */
  async text(code: string) {
    const { error, status, text } = await this.run(code);
    expect(error).toBeUndefined();
    expect(status).toBe("ok");
    return text;
  }

  /** Runs a cell, and interrupts it once it has printed "begun". */
  async interrupted(
    code: string,
    begun = () => this.messages.some(({ content }) => content.text === "begun\n"),
  ) {
    this.messages.length = 0;
    const outcome = this.run(code);
    await until(() => begun() || this.messages.some(({ type }) => type === "execute_reply"));
    await sleep(100);
    this.interrupt();
    return outcome;
  }
}

/** One kernel for the tests of a file. */
export function sharedKernel(env = {}) {
  const kernel = new Kernel();
  beforeAll(() => kernel.start(env), 600_000);
  afterAll(() => kernel.remove());
  return kernel;
}
