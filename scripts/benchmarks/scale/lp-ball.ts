import { projectLpBall, Random } from "quasinorm";
import { report, timed } from "../report.js";

const random = new Random(1);
const KINDS = {
  Gaussian: (length: number): Float64Array => random.normals(length),
  "nearly equal": (length: number): Float64Array => random.normals(length, 1e-9).map((entry) => 1 + entry),
};

for (const [kind, draw] of Object.entries(KINDS)) {
  for (const p of [0.1, 0.5, 0.9]) {
    // The slower of a tight bound, which keeps few entries, and a loose one, which keeps most.
    const [small, large] = [100_000, 1_000_000].map((length) => {
      const v = draw(length);
      const mass = v.reduce((total, entry) => total + Math.abs(entry) ** p, 0);
      return Math.max(
        ...[0.1, 0.9].map((share) => timed(() => projectLpBall(v, { p, bound: share * mass })).seconds),
      );
    });
    report(`projectLpBall, 10⁶ ${kind} entries, p = ${p}`, large, { "times that of 10⁵": large / small });
  }
}
