import { minimizeNorm, Random } from "quasinorm";
import { phantomInstance } from "quasinorm/experiments";
import { bayram, run } from "quasinorm/solvers";
import { report, timed } from "../report.js";

const ITERATIONS = 200;
const { sets } = phantomInstance({ size: 256, angles: 18, sigma: 0.2 }, new Random(1));

for (const [name, p] of Object.entries({ "2": 2, "4/3": 4 / 3, "8/7": 8 / 7 })) {
  const { seconds } = timed(() => run(bayram(sets, { p }), { maxIterations: ITERATIONS }));
  report(`256 × 256 phantom, Bayram, p = ${name}`, seconds, {
    "ms an iteration": (1000 * seconds) / ITERATIONS,
  });
}
const { value, seconds } = timed(() => minimizeNorm(sets, { p: 4 / 3, tolerance: 1e-4 }));
report("256 × 256 phantom, auto, p = 4/3", seconds, { iterations: value.iterations, status: value.status });
