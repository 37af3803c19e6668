/** A researcher's module. Files in `folder` record what ran, and make one seed go wrong once. */
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export function trial({ folder, trapped }, seed) {
  appendFileSync(join(folder, "started"), `${seed}\n`);
  const trap = join(folder, "trap");
  if (seed === trapped && existsSync(trap)) {
    const kind = readFileSync(trap, "utf8");
    rmSync(trap);
    if (kind === "throw") throw new RangeError("out of luck");
    if (kind === "exit") process.exit(3);
    writeFileSync(join(folder, "stuck"), String(process.pid));
    while (existsSync(join(folder, "stuck")))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
  }
  return { x: Float64Array.of(Math.sin(seed) / 3, -0, Number.NaN, 5e-324), seed };
}
