import { expect, test } from "vitest";
import { DenseMatrix, InfeasibleError, Random, sets } from "../../lib/src/index.js";
import { distance, dot, norm, residualOf, times, transposedTimes } from "../../lib/src/linalg/index.js";

test.each([
  [3, 5],
  [4, 4],
  [6, 2],
  [1, 4],
])("the projection meets its optimality conditions at %i × %i", (rows, columns) => {
  const random = new Random(rows);
  const count = rows + columns - 1;
  const A = new DenseMatrix(10, count, random.normals(10 * count));
  const b = times(A, random.normals(count));
  const set = sets.hankel(rows, columns, A, b, 0.3);
  const point = random.normals(rows * columns, 3);
  const nearest = point.slice();
  set.project(nearest, nearest);
  const [h, pull] = [new Float64Array(count), new Float64Array(count)];
  const sampleOf = (at: number) => Math.floor(at / columns) + (at % columns);
  for (const [at, entry] of nearest.entries()) {
    h[sampleOf(at)] = entry;
    pull[sampleOf(at)] += point[at] - entry;
  }
  expect(
    distance(
      nearest,
      nearest.map((_, at) => h[sampleOf(at)]),
    ),
  ).toBe(0);
  expect(norm(residualOf(A, h, b))).toBeCloseTo(0.3, 10);
  const normal = transposedTimes(A, residualOf(A, h, b));
  expect(dot(pull, normal) / norm(pull) / norm(normal)).toBeCloseTo(1, 10);
  expect([set.contains?.(nearest), set.contains?.(point)]).toEqual([true, false]);
});

test("a matrix with feasible means is outside unless it is Hankel", () => {
  const set = sets.hankel(2, 2, [[0, 1, 0]], [1]);
  expect(set.contains?.(Float64Array.of(0, 1, 1, 0))).toBe(true);
  expect(set.contains?.(Float64Array.of(0, 2, 0, 0))).toBe(false);
});

test("refuses a wrong shape and an unreachable bound", () => {
  expect(() => sets.hankel(2, 2, [[1, 2]], [1])).toThrow(/has 3 samples/);
  expect(() => sets.hankel(1, 1, [[1], [1]], [0, 2], 1)).toThrow(InfeasibleError);
});
