/** Prints the table of timings in docs/linear-algebra.md. */

import { Random } from "../../lib/src/core/random.js";
import { DenseMatrix } from "../../lib/src/linalg/dense.js";
import { qr, singularValues, svd } from "../../lib/src/linalg/index.js";

function fastest(work: () => unknown, repeats: number): number {
  let best = Infinity;
  for (let i = 0; i < repeats; i++) {
    const start = performance.now();
    work();
    best = Math.min(best, performance.now() - start);
  }
  return Number(best.toPrecision(2));
}

console.log("| Size | `svd` | `singularValues` | `qr` |\n| --- | --- | --- | --- |");
for (const [rows, columns, repeats] of [
  [20, 21, 2000],
  [100, 100, 100],
  [1024, 256, 8],
]) {
  const A = new DenseMatrix(rows, columns, new Random(1).normals(rows * columns));
  const times = [svd, singularValues, qr].map((factor) => fastest(() => factor(A), repeats));
  console.log(`| ${rows} × ${columns} | ${times.join(" | ")} |`);
}
