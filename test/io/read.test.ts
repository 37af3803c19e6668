import { existsSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LimitError, QuasinormError } from "../../lib/src/core/errors.js";
import { listVariables, readMatrix, readTable } from "../../lib/src/io/index.js";
import { SparseMatrix } from "../../lib/src/linalg/sparse.js";
import { root } from "../../scripts/setup/paths.mjs";
import { scratch } from "./scratch.js";

const { folder, file } = scratch();
const flat = (content: string, name: string) => readMatrix(file(content, name)).to2DArray().flat();

describe("LIBSVM", () => {
  it("is found without an extension, with the label first", () => {
    const table = readTable(file("# made up\n+1 3:0.5 1:2 # note\n-1\n0 qid:4 2:-1e1\n", "data"));
    expect(table).toMatchObject({ labelColumn: 0, names: ["label", "1", "2", "3"] });
    expect(table.labels(0)).toEqual([1, -1, 0]);
    expect(table.numbers()).toBeInstanceOf(SparseMatrix);
    expect(table.numbers([1, 2, 3]).to2DArray().flat()).toEqual([2, 0, 0.5, 0, 0, 0, 0, -10, 0]);
  });

  it("keeps a feature of index 0", () => expect(flat("1 0:5 1:6", "data")).toEqual([1, 5, 6]));

  it("refuses bad pairs and huge indices", () => {
    expect(() => flat("1 1:2\n1 1:x", "data")).toThrow(/row 2, column 2/);
    expect(() => flat("1 1:2 1:3", "data")).toThrow(/repeats/);
    expect(() => flat("1,2 1:2", "data")).toThrow(/one numeric label/);
    expect(() => flat("1 2000000000:1", "data")).toThrow(LimitError);
  });
});

describe("JSON", () => {
  it.each([
    "[[1,null],[3,4]]",
    "[1,NaN,3,4]",
    '[{"a":1},{"b":4,"a":3}]',
    '{"a":1,"b":null}\n{"a":3,"b":4}',
    '{"n":2,"A":[1,null,3,4]}',
  ])("reads %s", (content) => expect(flat(content, "data")).toEqual([1, Number.NaN, 3, 4]));

  it("lists variables, and reads equal columns as a table", () => {
    const path = file('{"x":[1,2],"y":["a","b"]}', "data.json");
    expect(listVariables(path).map(({ name }) => name)).toEqual(["x", "y"]);
    expect(() => readMatrix(path)).toThrow("several variables, so name one; it holds x (2 × 1 array), y");
    expect(() => readMatrix(path, { variable: "z" })).toThrow(/no variable "z"; it holds x/);
    expect(readMatrix(path, { variable: "x" }).to2DArray()).toEqual([[1], [2]]);
    expect(readTable(path).labels(1)).toEqual(["a", "b"]);
  });

  it.each([
    ["[[1,2],[3]]", /row 2/],
    ['[[1,"x"]]', /row 1, column 2/],
    ["[[[1]]]", /array or object/],
    ["[1,", /not valid JSON/],
    ["[1e999]", /finite/],
  ])("refuses %s", (content, message) => expect(() => flat(content, "data.json")).toThrow(message));
});

it("names what is wrong with a file", () => {
  expect(() => readMatrix(join(folder, "absent.csv"))).toThrow(
    "absent.csv: cannot be read: there is no such file",
  );
  expect(() => readMatrix(folder)).toThrow("it is a folder");
  expect(() => readMatrix(file("PK\x03\x04", "book.xlsx"))).toThrow("is cut short");
  expect(() => readMatrix(file(Buffer.from("d0cf11e0a1b1", "hex"), "book.xls"))).toThrow(
    "save it as .xlsx or CSV",
  );
  expect(() => readMatrix(file("1"), { encoding: "klingon" })).toThrow(/^encoding/);
  expect(() => readMatrix(file("1"), { variable: "A" })).toThrow("has no name");
});

it.each([
  ["huge.csv", 2 ** 29],
  ["huge.npy", 2 ** 32],
])("refuses %s by its size", (name, size) => {
  const path = file("", name);
  truncateSync(path, size);
  expect(() => readMatrix(path)).toThrow(LimitError);
});

it("throws only its own errors on scrambled text", () => {
  const tokens = [
    ...'0123,,;;\t  \n\n\n\r""#%:.-e[]{}|é',
    "NA",
    "name",
    "1,234",
    "sep=;\n",
    "1:2 ",
    '"a":',
    "null",
    "\ufeff",
  ];
  const text = fc
    .array(fc.constantFrom(...tokens), { maxLength: 40, size: "max" })
    .map((parts) => parts.join(""));
  const options = fc.record(
    {
      format: fc.constantFrom("table", "table", "libsvm", "json"),
      header: fc.boolean(),
      decimal: fc.constantFrom(".", ","),
      emptyRows: fc.constantFrom("skip", "missing"),
    },
    { requiredKeys: [] },
  );
  let read = 0;
  const property = fc.property(text, options, (content, chosen) => {
    try {
      const table = readTable(file(content, "fuzz"), chosen);
      read++;
      expect(table.names.length).toBeGreaterThan(0);
      expect(table.labels(0)).toHaveLength(table.rows);
      expect(table.numbers().columns).toBe(table.names.length);
    } catch (error) {
      if (!(error instanceof QuasinormError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 4000 });
  expect(read).toBeGreaterThan(200);
});

const shared = join(root, "..", "shared", "data");
it.skipIf(!existsSync(join(shared, "tables")))("reads real tables as a plain split does", () => {
  const split = (path: string) =>
    readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) =>
        line
          .trim()
          .split(/[,\s]+/)
          .map(Number),
      );
  const [diabetes, dryer] = [join(shared, "tables", "diabetes.csv"), join(shared, "daisy", "dryer.dat")];
  expect(readMatrix(diabetes).to2DArray()).toEqual(split(diabetes).slice(1));
  expect(readMatrix(dryer).to2DArray()).toEqual(split(dryer));
  expect(readMatrix(join(shared, "tables", "heart_scale"))).toMatchObject({ rows: 270, columns: 14 });
});
