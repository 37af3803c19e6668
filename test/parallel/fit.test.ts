import { spawnSync } from "node:child_process";
import { beforeAll, expect, it } from "vitest";
import { build } from "../../scripts/setup/build.js";
import { houses, times } from "../tasks/fit-tables.js";

// Threads load the built files, so these tests do too.
let [DenseMatrix, SparseMatrix, Random, fit, fitOnThreads] = [];
beforeAll(async () => {
  await build();
  ({ DenseMatrix, SparseMatrix, Random, fit } = await import("quasinorm"));
  ({ fitOnThreads } = await import("quasinorm/parallel"));
});

const table = houses(3000).map((row, i) => ({
  ...row,
  rare: i % 9 ? 0 : row.age,
  luck: i % 7 ? row.luck : null,
}));

function words() {
  const random = new Random(1);
  const rows = times(400, () => times(200, () => Number(random.uniform() < 0.05)));
  return [
    SparseMatrix.fromDense(DenseMatrix.from(400, 200, (i, j) => rows[i][j])),
    rows.map((row) => (row.slice(0, 12).includes(1) ? "yes" : "no")),
  ] as const;
}

it("gives the bits of fit, on cold threads and warm ones, and in calls that overlap", async () => {
  const [X, y] = words();
  const expected = [fit(table, "price"), fit(X, y)].map((result) => JSON.stringify(result));
  for (const threads of [2, 2, 3]) {
    const results = await Promise.all([
      fitOnThreads(table, "price", { threads }),
      fitOnThreads(X, y, { threads }),
    ]);
    expect(results.map((result) => JSON.stringify(result))).toEqual(expected);
  }
});

it("gives them too for a matrix, with its target and a mostly empty column among the others", async () => {
  const random = new Random(2);
  const X = DenseMatrix.from(3001, 40, (i, j) => (j === 20 && i % 10 ? 0 : random.normal()));
  for (let i = 0; i < X.rows; i++) X.row(i)[7] += X.get(i, 3) - 2 * X.get(i, 20) + X.get(i, 39);
  const expected = fit(X, 7, { ignore: [11], folds: 40 });
  expect(expected.support).toEqual([3, 20, 39]);
  const found = await fitOnThreads(X, 7, { ignore: [11], folds: 40, threads: 2 });
  expect(JSON.stringify(found)).toEqual(JSON.stringify(expected));
});

it("stops when it is told to, or has no time, and passes on what onProgress throws", async () => {
  const stopped = await fitOnThreads(table, "price", { threads: 2, folds: 500, onProgress: () => false });
  expect(stopped.status).toBe("stopped");
  expect(stopped.heldOut.folds).toBeLessThan(500);
  const late = await fitOnThreads(table, "price", { threads: 2, timeLimit: 0 });
  expect([late.status, late.heldOut.folds]).toEqual(["time-limit", 0]);
  const onProgress = (done) => {
    if (done === 4) throw new RangeError("enough");
  };
  await expect(fitOnThreads(table, "price", { threads: 2, onProgress })).rejects.toThrow("enough");
  expect((await fitOnThreads(table, "price", { threads: 2 })).features).toEqual(["area", "region", "age"]);
});

it("does not keep the process alive", () => {
  const script = `
    const { fitOnThreads } = await import("quasinorm/parallel");
    const rows = Array.from({ length: 50 }, (_, i) => [Math.sin(i), i % 7, 3 * Math.sin(i)]);
    console.log((await fitOnThreads(rows, 2, { threads: 2 })).features.join());`;
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    timeout: 45_000,
  });
  expect([status, String(stdout).trim()]).toEqual([0, "x0"]);
});
