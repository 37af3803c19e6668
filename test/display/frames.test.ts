import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import * as q from "../../lib/src/index.js";
import { loadModel, readTable, saveModel, writeCsv, writeMatrix } from "../../lib/src/io/index.js";

const { DataFrame, Series } = createRequire(import.meta.url)("danfojs-node");
const folder = mkdtempSync(join(tmpdir(), "quasinorm-frames-"));
afterAll(() => rmSync(folder, { recursive: true }));

const random = new q.Random(1);
const columns = ["age", "dose", "mass", "site"];
const rows = Array.from({ length: 24 }, () => Array.from(random.normals(4)));
const y = rows.map(([, dose]) => 2 * dose);
const frame = new DataFrame(rows, { columns });
const signs = y.map((value) => (value > 0 ? "ill" : "well"));

it.each(
  Object.entries({
    recover: (A, b) =>
      q.recover(A, b, { weights: b instanceof Series ? new Series([1, 2, 1, 1]) : [1, 2, 1, 1] }),
    recoverPath: (A, b) => q.recoverPath(A, b, { count: 4 }),
    minimizeLoss: (A, b) => q.minimizeLoss(q.losses.leastSquares(A, b), { lambda: 0.1 }),
    minimizeNorm: (A, b) => q.minimizeNorm([q.sets.residualBall(A, b, 0.1)]),
    classify: (A, b) => q.classify(A, b instanceof Series ? new Series(signs) : signs),
    complete: (A) => q.complete(A, { rank: 1 }),
    sparsePca: (A) => q.sparsePca(A, { nonzeros: 2 }),
    denoise: (A) => q.denoise(A),
    identify: (_, b) => q.identify(b, b, { length: 3 }),
    proxLp: (_, b) => q.proxLp(b, { lambda: 0.5 }),
    projectLpBall: (_, b) => q.projectLpBall(b, { bound: 1 }),
  }),
)("%s gives a frame and a series the answer of their arrays", (_, call) => {
  expect(JSON.stringify(call(frame, new Series(y)))).toBe(JSON.stringify(call(rows, y)));
});

it("takes a frame's gaps as missing, and names the column at fault", () => {
  const gappy = new DataFrame(
    [
      [1, 2],
      [2, 4],
      [3, null],
    ],
    { columns: ["a", "b"] },
  );
  expect(q.complete(gappy, { rank: 1 }).predict(2, 1)).toBeCloseTo(6, 4);
  expect(() => q.recover(gappy, [1, 2, 3])).toThrow('row 2, column 1 ("b") is NaN or missing');
  expect(() => q.recover(new DataFrame({ n: [1], kind: ["cat"] }), [1])).toThrow(
    'column 1 ("kind") is "cat"',
  );
});

it("finds a model's columns by name, after saving too", () => {
  const fit = q.recover(frame, y);
  saveModel(join(folder, "model.json"), fit);
  const shuffled = frame.loc({ columns: columns.toReversed() }).addColumn("note", signs);
  for (const model of [fit, loadModel(join(folder, "model.json"))]) {
    expect(model.features).toEqual(columns);
    for (const X of [shuffled, rows, new DataFrame(rows)]) expect(model.predict(X)[5]).toBeCloseTo(y[5], 9);
    expect(() => model.predict(frame.drop({ columns: ["mass"] }))).toThrow(
      /lacks 1 of the model's columns: "mass"/,
    );
  }
});

it("writes objects and frames as tables that read back", () => {
  const path = join(folder, "table.csv");
  writeCsv(path, [
    { name: "a, b", x: 0.1, length: 3 },
    { name: "c", extra: true },
  ]);
  expect(readFileSync(path, "utf8")).toBe('name,x,length,extra\n"a, b",0.1,3,NaN\nc,NaN,NaN,true\n');
  writeCsv(path, new Set([{ a: 1, b: 2 }]).values(), { header: ["b"] });
  expect(readFileSync(path, "utf8")).toBe("b\n2\n");
  expect(() => writeCsv(path, [{ result: {} }])).toThrow(/"result" holds an object/);
  expect(() => writeCsv(path, [{ a: 1 }], { header: ["z"] })).toThrow(/no row has the field "z"/);
  for (const write of [writeCsv, writeMatrix]) {
    write(path, frame);
    const X = readTable(path).numbers([1, 3]);
    expect(X.get(7, 0)).toBe(rows[7][1]);
    expect(q.recover(X, y).features).toEqual(["dose", "site"]);
  }
});
