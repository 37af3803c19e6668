import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { SparseMatrix } from "../../../lib/src/linalg/sparse.js";
import { fixture, fixtures, variablesOf } from "./files.js";

it.each(Object.entries(fixtures.files))(
  "reads %s as NumPy and SciPy wrote it",
  (path, { values, refused }) => {
    const unaligned = Buffer.concat([Buffer.alloc(1), fixture(path)]).subarray(1);
    const variables = variablesOf(unaligned, path);
    expect(variables.map(({ name }) => name).sort()).toEqual(Object.keys({ ...values, ...refused }).sort());
    for (const { name, readable, read } of variables) {
      expect(readable).toBe(name in values);
      if (readable) {
        const matrix = read();
        const expected = values[name].split(" ").map((word) => Number(word.replace("inf", "Infinity")));
        expect([matrix.rows, matrix.columns, ...matrix.to2DArray().flat()]).toEqual(expected);
      } else expect(read).toThrow(refused[name]);
    }
    expect(unaligned).toEqual(fixture(path));
  },
);

interface Expected {
  shape: number[];
  values: (number | boolean)[];
  row?: number[];
  col?: number[];
  dtype: string;
  nonNumeric?: true;
}

const formats = new URL("../../../../shared/data/formats/", import.meta.url);

it.skipIf(!existsSync(formats))("reads every real matrix in ../shared/data/formats", () => {
  const files: Record<string, object> = JSON.parse(readFileSync(new URL("expected.json", formats), "utf8"));
  let compared = 0;
  for (const [path, content] of Object.entries(files)) {
    // SciPy lists a struct, and not its fields.
    const list = () =>
      variablesOf(readFileSync(new URL(path, formats)), path).filter(({ nested }) => !nested);
    if (path.includes("4.2c")) {
      expect(list).toThrow(/v4.*-v7/);
      continue;
    }
    if (path.includes("hdf5")) {
      // SciPy cannot read it, but its older twins hold 0, π/4, … 2π.
      const angles = Array.from({ length: 9 }, (_, k) => expect.closeTo((k * Math.PI) / 4, 14));
      expect(list()[0].read().to2DArray()).toEqual([angles]);
      continue;
    }
    const all = ("shape" in content ? { "": content } : content) as Record<string, Expected>;
    expect(
      list()
        .map(({ name }) => name)
        .sort(),
      path,
    ).toEqual(Object.keys(all).sort());
    for (const { name, readable, read } of list()) {
      const { shape, values, row, col, dtype, nonNumeric } = all[name];
      expect(readable, path).toBe(!nonNumeric && shape.length <= 2 && !dtype.includes("c"));
      if (!readable) {
        expect(read).toThrow(name);
        continue;
      }
      const [rows = 1, columns = 1] = shape;
      const expected = new Array(rows * columns).fill(0);
      for (const [k, value] of values.entries())
        expected[row && col ? row[k] * columns + col[k] : k] = Number(value);
      const matrix = read();
      expect([matrix.rows, matrix.columns, matrix instanceof SparseMatrix], path).toEqual([
        rows,
        columns,
        !!row,
      ]);
      expect(matrix.to2DArray().flat(), path).toEqual(expected);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(40);
});
