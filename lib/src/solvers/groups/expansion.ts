import type { Vector } from "../../linalg/vector.js";
import { upTo } from "../../numeric/indices.js";
import { pooledIndices, pooledZeros } from "../../numeric/pooled.js";
import { Quadratic, type QuadraticParts } from "../subset/quadratic.js";
import type { Point } from "./newton.js";
import { columnsOf, type GroupProblem, pullsOn, scoresOf } from "./problem.js";

const ZERO: Point = { groups: [], values: new Float64Array(0) };

/** The Hessian within each column, and within each group of several, with the ridge. */
function diagonalBlocks(problem: GroupProblem, means: Vector): Pick<QuadraticParts, "diagonal" | "within"> {
  const { X, loss, starts, ridge } = problem;
  const { outputs } = loss;
  const diagonal = pooledZeros(X.columns * outputs);
  const blocks = new Map<number, Vector>();
  for (let g = 0; g + 1 < starts.length; g++) {
    const width = (starts[g + 1] - starts[g]) * outputs;
    if (width > 1) blocks.set(g, pooledZeros(width * width));
  }
  const columns = upTo(X.columns);
  for (let a = 0; a < outputs; a++)
    for (let b = 0; b <= a; b++) {
      const weights = loss.curvature(means, a, b);
      const squares = X.squares(weights, columns);
      if (a === b) for (let j = 0; j < X.columns; j++) diagonal[j * outputs + a] = squares[j] + (j && ridge);
      for (const [g, square] of blocks) {
        const width = starts[g + 1] - starts[g];
        const gram = width > 1 ? X.gram(columnsOf(problem, [g]), 0, weights) : undefined;
        for (let c = 0; c < width; c++)
          for (let d = 0; d < width; d++) {
            const product = gram ? gram[Math.max(c, d) * width + Math.min(c, d)] : squares[starts[g]];
            const entry = g > 0 && c === d && a === b ? product + ridge : product;
            square[((c * outputs + a) * width + d) * outputs + b] = entry;
            square[((c * outputs + b) * width + d) * outputs + a] = entry;
          }
      }
    }
  return { diagonal, within: (g) => blocks.get(g) as Vector };
}

/** For one output: the Hessian's columns at `list`, without the ridge. Together they take fewer passes over the data than one by one. */
function columnsAt({ X, loss }: GroupProblem, list: Int32Array, means: Vector): Map<number, Vector> {
  const both = upTo(X.columns + list.length);
  both.set(list, X.columns);
  const products = X.gram(both, X.columns, loss.curvature(means, 0, 0));
  return new Map(
    Array.from(list, (j, c) => [j, products.subarray(c * both.length, c * both.length + X.columns)]),
  );
}

/** Twice the objective on all the groups, to second order in the move from a point. For least squares that is exact. */
export function quadraticOf(problem: GroupProblem, { groups, values }: Point = ZERO): Quadratic {
  const { X, loss, ridge } = problem;
  const { outputs } = loss;
  const [all, list] = [upTo(X.columns), columnsOf(problem, groups)];
  const [scores, rowPulls, means] = [0, 1, 2].map(() => pooledZeros(X.rows * outputs));
  let base = 2 * loss.evaluate(scoresOf(X, list, values, scores), rowPulls, means);
  const pulls = pullsOn(X, all, rowPulls);
  for (let i = outputs; i < values.length; i++) {
    pulls[list[Math.floor(i / outputs)] * outputs + (i % outputs)] -= ridge * values[i];
    base += ridge * values[i] ** 2;
  }
  const known = outputs === 1 && list.length > 1 ? columnsAt(problem, list, means) : undefined;
  const [column, unit] = [pooledIndices(1), pooledZeros(outputs)];
  const formed = (j: number): Vector => {
    column[0] = Math.floor(j / outputs);
    unit.fill(0)[j % outputs] = 1;
    loss.curve(means, scoresOf(X, column, unit, scores));
    return pullsOn(X, all, scores);
  };
  return new Quadratic({
    starts: outputs === 1 ? problem.starts : problem.starts.map((start) => start * outputs),
    base,
    pulls,
    column(j) {
      const products = known?.get(j) ?? formed(j);
      if (j >= outputs) products[j] += ridge;
      return products;
    },
    columnWork: (outputs * X.workOn(all)) / 2,
    ...diagonalBlocks(problem, means),
  });
}
