import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Random } from "../../lib/src/core/random.js";
import { recover } from "../../lib/src/index.js";
import { traitsOf } from "../../lib/src/linalg/check-operator.js";
import { toDense } from "../../lib/src/linalg/input.js";
import { type SparseProducts, throughFullProducts } from "../../lib/src/linalg/listed-products.js";
import { type LinearOperator, times } from "../../lib/src/linalg/operator.js";
import { scatter } from "../../lib/src/linalg/vector.js";
import { halfQuadratic, run } from "../../lib/src/solvers/index.js";
import {
  blur,
  compose,
  dct,
  dct2d,
  diagonal,
  gradient,
  identity,
  partialDct,
  partialFourier,
  pixelMask,
  randomMask,
  scale,
  selectRows,
  stack,
} from "../../lib/src/transforms/index.js";
import { expectEntries, gap, noise } from "./operators.js";

const matrix = (rows: number, columns: number) =>
  Matrix.from1DArray(rows, columns, [...noise(rows * columns)]);
const [A, B, C] = [matrix(3, 5), matrix(5, 4), matrix(4, 5)];

function matrixFree(M: Matrix, fault = 1): LinearOperator {
  return {
    rows: M.rows,
    columns: M.columns,
    apply: (x, out) => out.set(M.mmul(Matrix.columnVector([...x])).to1DArray()),
    applyTransposed: (y, out) =>
      out.set(
        Matrix.rowVector([...y])
          .mmul(M)
          .mul(fault)
          .to1DArray(),
      ),
  };
}

const square = compose(B, C);
it.each([
  ["compose", compose(A.to2DArray(), matrixFree(B), C), A.mmul(B).mmul(C)],
  ["compose of one", compose(A), A],
  ["compose of the same twice", compose(square, square), B.mmul(C).mmul(B).mmul(C)],
  [
    "stack",
    stack(A, matrixFree(C), identity(5)),
    new Matrix([A, C, Matrix.eye(5)].flatMap((M) => M.to2DArray())),
  ],
  ["scale by a number", scale(A, -2.5), A.clone().mul(-2.5)],
  ["scale by rows", scale(matrixFree(A), [2, 0, -1]), Matrix.diag([2, 0, -1]).mmul(A)],
  ["diagonal", diagonal([2, 0, -1]), Matrix.diag([2, 0, -1])],
  ["identity", identity(3), Matrix.eye(3)],
  ["selectRows", selectRows(B, [4, 0, 2]), B.subMatrixRow([4, 0, 2])],
])("%s has the entries of the matrix", (_, operator, expected) => {
  expect([operator.rows, operator.columns]).toEqual([expected.rows, expected.columns]);
  expectEntries(operator, (i, j) => expected.get(i, j));
});

it("a scaled and scrambled DCT keeps its products on listed columns", () => {
  const M = scale(compose(partialDct(12, [7, 0, 3, 4]), diagonal(noise(12).map(Math.sign))), -3);
  const [own, general] = [traitsOf(M)?.sparseProducts as SparseProducts, throughFullProducts(M)].map(
    (products) => {
      const [indices, values, image] = [new Int32Array(12), noise(12), new Float64Array(4)];
      indices.set([9, 2]);
      products.apply(2, indices, values, image);
      const count = products.applyTransposed(noise(4), 1.5, 2, indices, values);
      return [count, ...image, ...scatter(values.subarray(0, count), indices.subarray(0, count), 12)];
    },
  );
  expect(gap(own, general)).toBeLessThan(1e-13);
});

describe("in the solvers", () => {
  const [rows, columns, n] = [40, 45, 1800];
  const random = new Random(5);
  const signs = diagonal(noise(n).map(Math.sign));
  const chosen = random.sample(n, 600);
  const mask = randomMask(rows, columns, 1 / 3);
  const truth = scatter(noise(20), random.sample(n, 20), n);
  const operators = Object.entries({
    "a scrambled DCT": compose(partialDct(n, chosen), signs),
    "a scrambled 2-D DCT": scale(compose(selectRows(dct2d(rows, columns), chosen), signs), 1e3),
    "Fourier samples": partialFourier(mask),
    "pixels of a transform": compose(pixelMask(mask), dct(n)),
    "a stack": stack(pixelMask(mask), scale(partialDct(n, chosen), 2)),
    "a blur": blur(rows, columns, 0.6),
  });

  it.each(operators)("recover finds a sparse vector from %s", (_, M) => {
    const { x, status } = recover(M, times(M, truth));
    expect(status).toBe("converged");
    expect(gap(x, truth)).toBeLessThan(1e-5);
  });

  it("halfQuadratic gives the same as with the matrices", () => {
    const M = stack(
      compose(pixelMask(randomMask(6, 5, 0.5)), blur(6, 5, 0.6)),
      partialFourier(randomMask(6, 5, 0.3)),
    );
    const b = times(M, new Float64Array(30).fill(1, 15));
    const [free, dense] = [(operator: LinearOperator) => operator, toDense].map(
      (form) =>
        run(halfQuadratic(form(M), b, { analysis: form(gradient(6, 5)), lambda: 0.01, p: 1 }), {
          tolerance: 1e-4,
        }).last.x,
    );
    expect(gap(free, dense)).toBeLessThan(1e-4);
    expect(gap(free, new Float64Array(30).fill(1, 15))).toBeLessThan(0.1);
  });
});

it.each([
  [() => compose(A, B, B), /operators\[2\].*5 × 4, but operators\[1\] is 5 × 4/],
  [() => stack(A, B), /operators\[1\].*5 × 4, but operators\[0\] is 3 × 5/],
  [() => compose(), /operators.*at least one/],
  [() => stack(A, 3 as never), /operators\[1\].*but is 3/],
  [() => stack(C, matrixFree(A.clone().mul(1e-9), 2)), /operators\[1\].*not the adjoint/],
  [() => scale(matrixFree(A, 1.01), 2), /A.*not the adjoint/],
  [() => scale(A, Number.NaN), /factor.*NaN/],
  [() => scale(A, [1, 2]), /factor.*length 2, but A has 3 rows/],
  [() => diagonal([]), /values.*empty/],
  [() => diagonal([1, Infinity]), /values.*entry 1 is Infinity/],
  [() => identity(0), /n.*1 or more/],
  [() => selectRows(A, []), /rows.*empty/],
  [() => selectRows(A, [3]), /rows.*0 to 2, but is 3/],
  [() => selectRows(A, [1, 1]), /rows.*both 1/],
])("refuses bad input, case %#", (call, message) => expect(call).toThrow(message));
