import { createRequire } from "node:module";
import { afterEach, beforeEach } from "vitest";

export interface Output {
  data: Record<string, unknown>;
  transient: { display_id?: string };
  update: boolean;
}

/** Stands in for tslab's kernel, and collects what each test displays. */
export function captureOutputs(): Output[] {
  const kernel = createRequire(import.meta.url)("tslab/dist/jupyter.js");
  const outputs: Output[] = [];
  beforeEach(() => {
    outputs.length = 0;
    kernel.lastWriteDisplayData = (message: Output, update: boolean) => outputs.push({ ...message, update });
  });
  afterEach(() => {
    kernel.lastWriteDisplayData = null;
  });
  return outputs;
}
