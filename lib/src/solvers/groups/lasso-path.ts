import type { Budget } from "../../core/driver.js";
import type { Vector } from "../../linalg/vector.js";
import { ascending, upTo } from "../../numeric/indices.js";
import { largestIndices } from "../../numeric/select.js";
import { lp } from "../../penalties/lp.js";
import { lengthOf } from "./model.js";
import type { GroupNewton, Point } from "./newton.js";

/** Each λ is this share of the last. Nearer 1 meets more sizes, for a solve each. */
const STEP = 0.8;
const MOST_STEPS = 50;
/** Zero groups within this share of λ join the working set, which may double in a round, plus this many. */
const NEAR = 0.9;
const LEAST_NEWCOMERS = 10;
/** A pull this little above λ is within the solve's error. */
const SLACK = 1.002;

const L1 = lp(1);

/** For each group that is not in use, the λ below which it comes in; 0 for the others. */
export function eagerness(engine: GroupNewton): Vector {
  const { X, starts, freedoms, loss } = engine.problem;
  const pulls = engine.pullsOn(upTo(X.columns));
  const out = new Float64Array(freedoms.length);
  for (let g = 0; g < out.length; g++)
    if (freedoms[g] > 0)
      out[g] =
        lengthOf(pulls, starts[g] * loss.outputs, starts[g + 1] * loss.outputs) / Math.sqrt(freedoms[g]);
  for (const g of engine.point.groups) out[g] = 0;
  return out;
}

/** The group lasso at ever smaller λ, from the fit of the fixed groups, where the engine must stand. */
export function* lassoPath(
  engine: GroupNewton,
  tolerance: number,
  budget: Budget,
): Generator<Point & { lambda: number }> {
  let eager = eagerness(engine);
  const first = eager.reduce((most, each) => Math.max(most, each), 0);
  for (let step = 1; step <= MOST_STEPS && first > 0; step++) {
    const lambda = first * STEP ** step;
    for (let rounds = 0; rounds < 30; rounds++) {
      const { groups } = engine.point;
      const newcomers = largestIndices(
        eager.map((each) => each - NEAR * lambda),
        LEAST_NEWCOMERS + groups.length,
      );
      const working = ascending([...groups, ...newcomers]);
      engine.solve(working, tolerance, { penalty: L1, lambda });
      if (!budget.remains()) return;
      eager = eagerness(engine);
      const tried = new Set(working);
      if (!eager.some((each, g) => each > SLACK * lambda && !tried.has(g))) break;
    }
    yield { ...engine.point, lambda };
  }
}
