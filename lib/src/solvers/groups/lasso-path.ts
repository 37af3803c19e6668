import type { Budget } from "../../core/driver.js";
import { gather, maxAbs, type Vector } from "../../linalg/vector.js";
import { ascending, upTo } from "../../numeric/indices.js";
import { pooledZeros } from "../../numeric/pooled.js";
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
export class Eagerness {
  readonly of: Vector;
  private readonly all: Int32Array;
  private readonly pulls: Vector;
  private readonly scales: Vector;

  constructor(private readonly engine: GroupNewton) {
    const { X, freedoms, loss } = engine.problem;
    this.all = upTo(X.columns);
    this.pulls = pooledZeros(X.columns * loss.outputs);
    [this.of, this.scales] = [pooledZeros(freedoms.length), pooledZeros(freedoms.length)];
    for (let g = 0; g < freedoms.length; g++)
      if (freedoms[g] > 0) this.scales[g] = 1 / Math.sqrt(freedoms[g]);
  }

  /** At the engine's present point. Returns `of`. */
  update(): Vector {
    const { engine, of, scales } = this;
    const { starts, loss } = engine.problem;
    const { outputs } = loss;
    const pulls = engine.pullsOn(this.all, this.pulls);
    for (let g = 0; g < of.length; g++)
      of[g] = scales[g] * lengthOf(pulls, starts[g] * outputs, starts[g + 1] * outputs);
    for (const g of engine.point.groups) of[g] = 0;
    return of;
  }
}

/** The groups in use and the most eager of those above `least`, ascending. */
function workingSet(groups: readonly number[], eager: Vector, least: number): number[] {
  const near: number[] = [];
  for (let g = 0; g < eager.length; g++) if (eager[g] > least) near.push(g);
  const most = LEAST_NEWCOMERS + groups.length;
  const newcomers =
    near.length > most
      ? ascending(Array.from(largestIndices(gather(eager, near), most), (c) => near[c]))
      : near;
  const working: number[] = [];
  let k = 0;
  for (const g of newcomers) {
    while (k < groups.length && groups[k] < g) working.push(groups[k++]);
    working.push(g);
  }
  while (k < groups.length) working.push(groups[k++]);
  return working;
}

function isAnyLeftOut(eager: Vector, least: number, working: readonly number[]): boolean {
  for (let g = 0; g < eager.length; g++) if (eager[g] > least && !working.includes(g)) return true;
  return false;
}

/** The group lasso at ever smaller λ, from the fit of the fixed groups, where the engine must stand. */
export function* lassoPath(
  engine: GroupNewton,
  tolerance: number,
  budget: Budget,
): Generator<Point & { lambda: number }> {
  const eagerness = new Eagerness(engine);
  const eager = eagerness.update();
  const first = maxAbs(eager);
  for (let step = 1; step <= MOST_STEPS && first > 0; step++) {
    const lambda = first * STEP ** step;
    for (let rounds = 0; rounds < 30; rounds++) {
      const working = workingSet(engine.point.groups, eager, NEAR * lambda);
      engine.solve(working, tolerance, { penalty: L1, lambda });
      if (!budget.remains()) return;
      eagerness.update();
      if (!isAnyLeftOut(eager, SLACK * lambda, working)) break;
    }
    const { groups, values } = engine.point;
    yield { groups, values, lambda };
  }
}
