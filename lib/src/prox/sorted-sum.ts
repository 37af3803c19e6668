import type { Vector } from "../linalg/vector.js";

/** More nodes let a run be wider, and cost more in each. A shorter run would not repay its nodes. */
const NODES = 8;
const SHORTEST_RUN = 4 * NODES;
const LONGEST_RUN = 4096;
/** A run is interpolated only this many of its widths away from a singularity; the error is then about 40⁻⁸. */
const CLEARANCE = 10;
const ANGLES = Array.from({ length: NODES }, (_, l) => (Math.PI * (l + 0.5)) / NODES);

interface Run {
  start: number;
  end: number;
  nodes: number[];
  weights: number[];
}

/** Chebyshev nodes, weighted so that their sum of any polynomial below degree NODES is that of the run's values. */
function condense(values: Vector, start: number, end: number): Run {
  const [middle, half] = [(values[start] + values[end - 1]) / 2, (values[start] - values[end - 1]) / 2];
  if (half === 0) return { start, end, nodes: [middle], weights: [end - start] };
  const moments = new Float64Array(NODES);
  for (let i = start; i < end; i++) {
    const t = (values[i] - middle) / half;
    for (let degree = 1, before = 1, current = t; degree < NODES; degree++) {
      moments[degree] += current;
      const next = 2 * t * current - before;
      before = current;
      current = next;
    }
  }
  const weightAt = (angle: number): number =>
    moments.reduce((sum, moment, degree) => sum + 2 * moment * Math.cos(degree * angle), end - start) / NODES;
  return {
    start,
    end,
    nodes: ANGLES.map((angle) => middle + half * Math.cos(angle)),
    weights: ANGLES.map(weightAt),
  };
}

/** Sums of a smooth function over the largest of many values, at a few nodes for each run of close ones. */
export class SortedSum {
  private readonly runs: Run[] = [];

  /**
   * @param values Positive and falling.
   * @param width The relative width of a run, well below the scale on which the functions bend.
   */
  constructor(
    readonly values: Vector,
    width: number,
  ) {
    for (let start = 0; start + SHORTEST_RUN <= values.length; ) {
      const least = values[start] / (1 + width);
      const last = Math.min(values.length, start + LONGEST_RUN);
      let end = start + SHORTEST_RUN;
      if (values[end - 1] >= least) {
        while (end < last && values[end] >= least) end++;
        this.runs.push(condense(values, start, end));
      }
      start = end;
    }
  }

  /** Σ f(value) over the first `count` values, for an `f` that is analytic above `singularity`. */
  sum(count: number, f: (value: number) => number, singularity = 0): number {
    const { values } = this;
    let [total, lost, i] = [0, 0, 0];
    // Kahan's summation: callers subtract the total from a bound that may differ from it by one term.
    const add = (term: number): void => {
      const next = total + (term - lost);
      lost = next - total - (term - lost);
      total = next;
    };
    for (const { start, end, nodes, weights } of this.runs) {
      if (end > count) break;
      if (values[end - 1] - singularity < CLEARANCE * (values[start] - values[end - 1])) continue;
      for (; i < start; i++) add(f(values[i]));
      for (let l = 0; l < nodes.length; l++) add(weights[l] * f(nodes[l]));
      i = end;
    }
    for (; i < count; i++) add(f(values[i]));
    return total;
  }
}
