import type { Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { Quadratic } from "../subset/quadratic.js";
import type { Point } from "./newton.js";
import { columnsOf, type GroupProblem, offsetsOf, pullsOn, scoresOf } from "./problem.js";

const ZERO: Point = { groups: [], values: new Float64Array(0) };

/** The Hessian within each group, row by row, with the ridge. */
function diagonalBlocks(problem: GroupProblem, means: Vector): Vector[] {
  const { X, loss, starts, ridge } = problem;
  const { outputs } = loss;
  const widths = Array.from(problem.freedoms, (_, g) => starts[g + 1] - starts[g]);
  const all = new Float64Array(widths.reduce((total, width) => total + (width * outputs) ** 2, 0));
  let end = 0;
  const blocks = widths.map((width) => {
    const first = end;
    end += (width * outputs) ** 2;
    return all.subarray(first, end);
  });
  const columns = upTo(X.columns);
  for (let a = 0; a < outputs; a++)
    for (let b = 0; b <= a; b++) {
      const weights = loss.curvature(means, a, b);
      const squares = X.squares(weights, columns);
      for (const [g, width] of widths.entries()) {
        const gram = width > 1 ? X.gram(columnsOf(problem, [g]), 0, weights) : undefined;
        for (let c = 0; c < width; c++)
          for (let d = 0; d < width; d++) {
            const product = gram ? gram.get(Math.max(c, d), Math.min(c, d)) : squares[starts[g]];
            const entry = g > 0 && c === d && a === b ? product + ridge : product;
            blocks[g][((c * outputs + a) * width + d) * outputs + b] = entry;
            blocks[g][((c * outputs + b) * width + d) * outputs + a] = entry;
          }
      }
    }
  return blocks;
}

/** Twice the objective on all the groups, to second order in the move from a point. For least squares that is exact. */
export function quadraticOf(problem: GroupProblem, { groups, values }: Point = ZERO): Quadratic {
  const { X, loss, ridge } = problem;
  const { outputs } = loss;
  const [all, list] = [upTo(X.columns), columnsOf(problem, groups)];
  const [scores, rowPulls, means] = [0, 1, 2].map(() => new Float64Array(X.rows * outputs));
  let base = 2 * loss.evaluate(scoresOf(X, list, values, scores), rowPulls, means);
  const pulls = pullsOn(X, all, rowPulls);
  for (let i = outputs; i < values.length; i++) {
    pulls[list[Math.floor(i / outputs)] * outputs + (i % outputs)] -= ridge * values[i];
    base += ridge * values[i] ** 2;
  }
  const blocks = diagonalBlocks(problem, means);
  return new Quadratic({
    starts: offsetsOf(problem, [...blocks.keys()]),
    base,
    pulls,
    column(j) {
      const unit = new Float64Array(outputs).fill(1, j % outputs, (j % outputs) + 1);
      loss.curve(means, scoresOf(X, Int32Array.of(Math.floor(j / outputs)), unit, scores));
      const column = pullsOn(X, all, scores);
      if (j >= outputs) column[j] += ridge;
      return column;
    },
    columnWork: (outputs * X.workOn(all)) / 2,
    within: (g) => blocks[g],
  });
}
