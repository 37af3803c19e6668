import { inspect } from "node:util";
import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import * as q from "../../lib/src/index.js";

const random = new q.Random(1);
const A = q.DenseMatrix.from(60, 200, () => random.normal());
const b = A.column(7).map((entry, i) => 3 * entry - 5 * A.get(i, 150));
const wave = Array.from({ length: 60 }, (_, t) => Math.sin(t * t));
const filtered = wave.map((_, t) => wave.slice(0, t + 1).reduce((sum, u, k) => sum + u * 0.5 ** (t - k), 0));

it("prints a result's status, then its nonzeros by name, largest first", () => {
  const names = Array.from({ length: 200 }, (_, j) => `gene${j}`);
  const lines = inspect(q.recover(q.nameColumns(A.clone(), names), b)).split("\n");
  expect(lines.slice(0, 4).map((line) => line.trim().split(/ {2,}/))).toEqual([
    ["converged: 2 nonzeros of 200"],
    ["column", "x"],
    ["gene150", "-5"],
    ["gene7", "3"],
  ]);
  expect(inspect(q.recover(A, b, { maxIterations: 1 }))).toMatch(/^max-iterations: /);
  expect(inspect({ fit: q.recover(A, b) })).toBe("{ fit: [converged: 2 nonzeros of 200] }");
  expect(() => q.nameColumns(A, ["one"])).toThrow(/has 1 entries, but the matrix has 200 columns/);
});

it.each([
  [/^converged: path of 50 results/, () => q.recoverPath(A, b)],
  [
    /^converged: \d+ nonzeros of 200, for true against false/,
    () =>
      q.classify(
        A,
        Array.from(b, (value) => value > 0),
      ),
  ],
  [
    /^converged: rank 1, 30 × 20/,
    () => q.complete(q.DenseMatrix.from(30, 20, (i, j) => (i === j ? NaN : i + 1))),
  ],
  [
    /^converged: order 1, stable\n.*\n +0 +0.5 +0 +0.5\n/,
    () => q.identify(wave, filtered, { epsilon: 1e-6 }),
  ],
  [/^converged: 2 components on \d+ of 200 columns/, () => q.sparsePca(A, { components: 2 })],
  [/^image 60 × 200, 1 channel/, () => q.denoise(A)],
  [/^converged: image 60 × 200, 1 channel\nsigma 1\b/, () => q.deblur(A, 1, { sigma: 1 })],
  [/^converged: image 1 × 3, 1 channel/, () => q.inpaint([[1, NaN, 1]])],
  [/^DenseMatrix 60 × 200/, () => A],
  [/^SparseMatrix 60 × 200/, () => q.SparseMatrix.fromDense(A)],
])("prints %s in a few lines, with a small picture in HTML", (head, make) => {
  const value = make();
  const { "text/plain": text, "text/html": html } = value[Symbol.for("Jupyter.display")]();
  expect(inspect(value)).toBe(text);
  expect(text).toMatch(head);
  expect(text.split("\n").length).toBeLessThan(16);
  expect(html).toContain('src="data:image/svg+xml;base64,');
  expect(html.length).toBeLessThan(32_000);
});

it("summarises the vectors and matrices of others, odd ones too", () => {
  const text = (value) => q.summaryOf(value)["text/plain"];
  expect(text(new Float64Array(1e6).fill(-2, 5, 6))).toMatch(
    /^Float64Array of 1000000, 1 nonzero\n.*\n +5 +-2\n/,
  );
  expect(text([Number.NaN, 1, 3])).toContain("min 1, mean 2, max 3, NaN 1");
  expect(text(new Float64Array(0))).toBe("Float64Array of 0, 0 nonzeros");
  expect(text(Matrix.eye(50))).toMatch(/^Matrix 50 × 50/);
  expect(inspect(new q.DenseMatrix(0, 0))).toMatch(/^DenseMatrix 0 × 0/);
});

it("adds nothing that a copy, a comparison or JSON would see, and escapes names", () => {
  const fit = q.recover(q.nameColumns([[1]], ["<b>\x1b"]), [2]);
  expect(Reflect.ownKeys({ ...fit })).toEqual([
    "x",
    "intercept",
    "support",
    "predict",
    "residual",
    "objective",
    "status",
    "iterations",
    "optimality",
  ]);
  expect(q.summaryOf(fit)["text/html"]).toContain("&#60;b&#62; ");
  expect(inspect(fit)).not.toContain("\x1b");
});
