import { describe, expect } from "vitest";
import { complete, identify, minimizeSchatten, sets, sparsePca } from "../../lib/src/index.js";
import { converged, expectAsGood, expectNoHigher, holds, marginFor } from "./holds.js";
import {
  asSparse,
  between,
  dot,
  drawOffsets,
  drawScales,
  drawTable,
  inOrder,
  lpSum,
  pick,
  range,
  rescaled,
  shifted,
} from "./tables.js";

function drawGaps(random) {
  const [rows, columns, rank] = [between(random, 3, 12), between(random, 3, 12), between(random, 1, 2)];
  const [share, sigma] = [pick(random, [0.3, 0.6, 0.9]), pick(random, [0, 0.1])];
  const right = range(columns).map(() => random.normals(rank));
  const M = range(rows).map((i) => {
    const left = random.normals(rank);
    const isSeen = (j) => j === i % columns || random.uniform() < share;
    return right.map((each, j) => (isSeen(j) ? dot(left, each) + sigma * random.normal() : null));
  });
  return { M, rows, columns, epsilon: pick(random, [0, 0.1, 1]) };
}

/** Few entries may leave a descent at p < 1 crawling. It must then say so, and its objective is compared all the same. */
function objectiveOf(result, p) {
  if (p === 1 || !result.reason) converged(result);
  else expect(result.optimality).toBeGreaterThan(0.01);
  return result.objective;
}

const SOLVERS = {
  complete: (M, epsilon, p) => complete(M, { epsilon, p }),
  minimizeSchatten: (M, epsilon, p) => minimizeSchatten(sets.observedEntries(M, epsilon), { p }),
};

describe.each(Object.entries(SOLVERS))("%s", (_, solve) => {
  holds("ignores the order of rows and columns, empty ones, and the unit", 6, (random) => {
    const { M, rows, columns, epsilon } = drawGaps(random);
    const [p, [unit], across] = [
      pick(random, [1, 0.5]),
      drawScales(random, 1),
      random.permutation(columns + 1),
    ];
    const other = inOrder([...M, []], random.permutation(rows + 1)).map((row) =>
      inOrder(row, across)
        .map((entry) => entry && entry * unit)
        .map((entry) => entry ?? null),
    );
    const objectives = [
      objectiveOf(solve(other, epsilon * unit, p), p) / unit ** p,
      objectiveOf(solve(M, epsilon, p), p),
    ];
    expectNoHigher(Math.max(...objectives), Math.min(...objectives), marginFor(p));
  });

  holds("ends no higher under a looser bound, or than the solution at p = 1", 6, (random) => {
    const { M, epsilon } = drawGaps(random);
    const p = pick(random, [0.3, 0.5, 0.9]);
    const objective = objectiveOf(solve(M, epsilon, p), p);
    expectNoHigher(objective, lpSum(converged(solve(M, epsilon, 1)).singularValues, p), 1e-4);
    expectNoHigher(objectiveOf(solve(M, epsilon + random.uniform() ** 3, p), p), objective, marginFor(p));
  });
});

holds("sparsePca ignores offsets, units under standardize, the order of rows, and the form", 10, (random) => {
  const { A, rows, columns } = drawTable(random, { rows: 40 });
  A[0] = A[0].map((entry) => entry + 1);
  const options = { standardize: true, nonzeros: Math.min(columns, 3) };
  const powers = drawScales(random, columns).map((scale) => 2 ** Math.round(Math.log2(scale)));
  const other = inOrder(rescaled(shifted(A, drawOffsets(random, columns)), powers), random.permutation(rows));
  const [first, second] = [A, pick(random, [other, asSparse(other)])].map((X) =>
    converged(sparsePca(X, options)),
  );
  expectNoHigher(first.explainedVariance[0], second.explainedVariance[0], 0.05);
  expectNoHigher(second.explainedVariance[0], first.explainedVariance[0], 0.05);
});

holds("identify ignores offsets and units, and a looser bound needs no higher order", 3, (random) => {
  const [pole, u] = [
    1.2 * random.uniform() - 0.6,
    [...random.normals(80)].map((v) => Math.round(64 * v) / 64),
  ];
  const states = [];
  for (const input of u) states.push(pole * (states.at(-1) ?? 0) + input);
  const y = states.map((state) => Math.round(4096 * state + 40 * random.normal()) / 4096);
  const options = { length: 12, removeOffset: true, epsilon: 1.5, p: pick(random, [1, 0.5]) };
  const [[offset, level], [unit]] = [drawOffsets(random, 2), drawScales(random, 1)];
  const power = 2 ** Math.round(Math.log2(unit));
  const plain = identify(u, y, options);
  const other = identify(
    u.map((v) => v + offset),
    y.map((v) => (v + level) * power),
    { ...options, epsilon: 1.5 * power },
  );
  expectAsGood({ ...other, objective: other.objective / power ** options.p }, plain, 0.01);
  expect(identify(u, y, { ...options, p: 0.5, epsilon: 3 }).order).toBeLessThanOrEqual(plain.order);
});
