import * as math from "mathjs";
import { Matrix } from "ml-matrix";
import ndarray from "ndarray";
import { expect, it } from "vitest";
import { InputError, LimitError } from "../../lib/src/core/errors.js";
import {
  adjointOf,
  DenseMatrix,
  SparseMatrix,
  toDense,
  toMatrix,
  toOperator,
  toVector,
} from "../../lib/src/linalg/index.js";

const rows = [
  [1, 0, 3],
  [0, 5, -6],
];

it.each(
  Object.entries({
    arrays: rows,
    "typed rows": rows.map((row) => Float32Array.from(row)),
    "ml-matrix": new Matrix(rows),
    ndarray: ndarray(rows.flat(), [2, 3]),
    "a transposed ndarray": ndarray([1, 0, 0, 5, 3, -6], [3, 2]).transpose(1, 0),
    "dense mathjs": math.matrix(rows),
    "sparse mathjs": math.sparse(rows),
    "mathjs fractions": math.matrix(rows.map((row) => row.map((entry) => math.fraction(entry)))),
  }),
)("reads %s", (name, input) => {
  for (const A of [toMatrix("A", input), toOperator("A", input)]) {
    expect(A).toBeInstanceOf(name === "sparse mathjs" ? SparseMatrix : DenseMatrix);
    expect(toDense(A).to2DArray()).toEqual(rows);
  }
});

it("reads a vector from a list, a row or a column, as a copy", () => {
  const x = Float64Array.of(1, 2);
  for (const input of [
    x,
    [1, 2],
    [[1, 2]],
    [[1], [2]],
    math.matrix([1, 2]),
    ndarray([1, 2]),
    Matrix.columnVector([1, 2]),
  ]) {
    expect(toVector("b", input)).toEqual(x);
  }
  expect(toVector("b", x)).not.toBe(x);
  expect(() => toVector("b", rows)).toThrow(/^b: must be a vector/);
  expect(() => toVector("b", [1, Infinity])).toThrow(/entry 1 is Infinity/);
});

it.each([
  [[], /empty/],
  [[[1, 2], [3]], /row 1 has 1 entries/],
  [[[1, "2"]], /row 0, column 1 is "2"/],
  [[[1], [null]], /row 1, column 0 is NaN or missing/],
  [
    math.sparse([
      [0, 0, 0],
      [0, 0, Infinity],
    ]),
    /row 1, column 2 is Infinity/,
  ],
  [math.matrix([[math.complex(1, 2)]]), /not a number/],
  [ndarray([1], [1, 1, 1]), /3 dimensions/],
  [null, /is null/],
  [{ rows: 1, columns: 1, apply() {} }, /needs both/],
])("names the fault in bad input %#", (input, message) => {
  expect(() => toOperator("A", input as never)).toThrow(InputError);
  expect(() => toOperator("A", input as never)).toThrow(message);
});

it("takes a matrix-free operator only where no entries are needed", () => {
  const operator = adjointOf(toMatrix("A", rows));
  expect(toOperator("A", operator)).toBe(operator);
  expect(toDense(operator).transposed().to2DArray()).toEqual(rows);
  expect(() => toMatrix("A", operator as never)).toThrow(/matrix-free/);
});

it("refuses sizes past the limits before it allocates", () => {
  expect(() => new DenseMatrix(2 ** 14, 2 ** 14)).toThrow(LimitError);
  expect(() => toMatrix("A", { rows: 1e6, columns: 1e6, get: () => 0 })).toThrow(LimitError);
  expect(() => toOperator("A", { rows: 2 ** 28, columns: 1, apply() {}, applyTransposed() {} })).toThrow(
    LimitError,
  );
});
