import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { fit, LimitError } from "../../lib/src/index.js";
import { listVariables, readMatrix, readTable } from "../../lib/src/io/index.js";
import { build } from "../../scripts/setup/build.js";
import { root } from "../../scripts/setup/paths.mjs";
import { linearRows, savedFile, savedNames } from "./saved-tables.js";
import { scratch } from "./scratch.js";

const { file } = scratch();
const saved = (name) => file(savedFile(name), name);
const zip = (members) =>
  zipSync(Object.fromEntries(Object.entries(members).map(([name, content]) => [name, Buffer.from(content)])));

it.each(savedNames.filter((name) => name.startsWith("linear")))(
  "%s is the same table, under any name",
  (name) => {
    for (const path of [saved(name), file(savedFile(name), "download")]) {
      const table = readTable(path);
      expect([table.names, table.numbers().to2DArray()]).toEqual([["a", "b", "c", "y"], linearRows]);
    }
  },
);

it.each(savedNames.filter((name) => name.startsWith("ratings")))("%s keeps its ids", (name) => {
  const table = readTable(saved(name));
  expect([table.labels(0)[4], new Set(table.labels(1)).size, table.labels(1)[0]]).toEqual([
    "001",
    5,
    "1234567890123456790",
  ]);
});

it("takes a workbook's sheet by name, and says which it took unasked", () => {
  const path = saved("linear.xlsx");
  expect(listVariables(path).map(({ name }) => name)).toEqual(["Notes", "Data", "First five"]);
  expect(readTable(path).warnings[0]).toMatch(/the sheet "Data" was read; for "Notes", "First five"/);
  expect([
    readTable(path, { sheet: "first five" }).rows,
    readTable(path, { variable: "First five" }).rows,
  ]).toEqual([5, 5]);
  expect(() => readTable(path, { sheet: "Dta" })).toThrow(/no sheet "Dta"; it holds Notes/);
});

it.each(["struct.mat", "struct73.mat"])("reads a field of %s", (name) => {
  expect(readMatrix(saved(name), { variable: "data.X" }).to2DArray()).toEqual(
    linearRows.map((row) => row.slice(0, 3)),
  );
});

describe("an archive", () => {
  it("lists its files, and gives one by its path or its name", () => {
    const path = saved("both.zip");
    expect(listVariables(path).map(({ name }) => name)).toEqual(["a/X.csv", "a/y.csv"]);
    expect(() => readTable(path)).toThrow(/several files, so name one.*variable to "a\/X.csv"/);
    for (const variable of ["a/y.csv", "y.csv"]) expect(readTable(path, { variable }).names).toEqual(["y"]);
  });

  it("may hold a workbook, whose sheet follows a colon", () => {
    const path = file(zip({ "book.xlsx": savedFile("linear.xlsx"), "other.csv": "1" }), "nested.zip");
    expect(readTable(path, { variable: "book.xlsx:First five" }).rows).toBe(5);
  });

  it("is refused by the size that it declares, and when it nests too deep", () => {
    const bytes = Buffer.from(zip({ "a.csv": "1,2\n".repeat(100) }));
    bytes.writeUInt32LE(2 ** 30, bytes.lastIndexOf("PK\x01\x02") + 24);
    expect(() => readTable(file(bytes, "big.zip"))).toThrow(
      /a.csv: unpacks to 1073741824 bytes, past the limit/,
    );
    const deep = [1, 2, 3, 4, 5].reduce((inner) => zip({ "in.zip": inner }), Buffer.from("1"));
    expect(() => readTable(file(deep, "deep.zip"))).toThrow(LimitError);
  });
});

describe("JSON", () => {
  const table = (text) => readTable(file(text, "data.json"));

  it("keeps the order of keys that are numbers", () => {
    const read = table('{"b":{"7":1,"2":2,"5":3},"2019":{"7":4,"2":5,"5":6}}');
    expect([read.names, read.rowNames, read.numbers().to2DArray()]).toEqual([
      ["b", "2019"],
      ["7", "2", "5"],
      [
        [1, 4],
        [2, 5],
        [3, 6],
      ],
    ]);
  });

  it("reads a Series as a column, and an object of values as a row", () => {
    expect(table('{"0":1.5,"1":2.5}').numbers().to2DArray()).toEqual([[1.5], [2.5]]);
    expect(table('{"a":1.5,"b":2.5}').numbers().to2DArray()).toEqual([[1.5, 2.5]]);
  });

  it("tells rows from columns by their types, or says that it cannot", () => {
    expect(table('{"s1":{"a":1,"k":"x"},"s2":{"a":2,"k":"y"}}').rowNames).toEqual(["s1", "s2"]);
    expect(table('{"s1":{"a":1},"s2":{"a":2}}').warnings[0]).toMatch(/taken for columns.*orient="split"/);
  });

  it("reads the other columns beside a nested one, and inside a Markdown fence", () => {
    expect(table('```json\n[{"a":1,"tags":["x"]},{"a":2,"tags":[]}]\n```').numbers([0]).to2DArray()).toEqual([
      [1],
      [2],
    ]);
  });
});

describe("ARFF", () => {
  const head =
    "% note\n@RELATION r\n@attribute 'body weight' NUMERIC\n@attribute site {3,1,2}\n@attribute note string\n@DATA\n";
  const table = (rows) => readTable(file(head + rows, "data"));

  it("reads quotes, gaps, comments and sparse rows", () => {
    const read = table("1.5, 1, 'it\\'s, so' % why\n\n?,2,\"b\"\n{0 7, 2 'c d'}\n");
    expect(read.names).toEqual(["body weight", "site", "note"]);
    expect(read.numbers([0, 1]).to2DArray()).toEqual([
      [1.5, 1],
      [Number.NaN, 2],
      [7, 3],
    ]);
    expect(read.labels(2)).toEqual(["it's, so", "b", "c d"]);
  });

  it("gives fit a nominal attribute as a category", () => {
    const rows = Array.from({ length: 30 }, (_, i) => `${[5, 0, 9][i % 3]},${(i % 3) + 1},x`);
    expect(fit(table(rows.join("\n")), "body weight").predict([{ site: 2 }])[0]).toBeCloseTo(0, 6);
  });

  it.each([
    ["1,2", /row 7: the row has 2 cells, but there are 3 attributes/],
    ["1,2,'x", /row 7: its quotes/],
    ["{9 1}", /row 7: "9" is not the index/],
    ["1,2,x,{5}", /row 7: it has a weight/],
  ])("refuses %s", (row, message) => expect(() => table(row)).toThrow(message));
});

describe("fit", () => {
  it("matches the rows of two tables by their names", () => {
    const X = readTable(
      file([",a,b,c", ...linearRows.map((row, i) => [`s${i}`, ...row.slice(0, 3)])].join("\n"), "X.csv"),
    );
    const y = readTable(
      file([",y", ...linearRows.map((row, i) => [`s${i}`, row[3]]).reverse()].join("\n"), "y.csv"),
    );
    expect(fit(X, y).coefficients).toEqual({ a: expect.closeTo(3, 6), c: expect.closeTo(-2, 6) });
  });

  it("takes amounts in records, and postal codes as categories", () => {
    const rows = linearRows.map(([a], i) => ({
      share: `${a}%`,
      zip: ["01234", "02139", "90210"][i % 3],
      y: `$${(a + [20, 50, 10][i % 3]).toFixed(2)}`,
    }));
    expect(fit(rows, "y").predict([{ share: "1%", zip: "02139" }])[0]).toBeCloseTo(51, 5);
  });

  it("reads new dates however they are written", () => {
    const rows = Array.from({ length: 20 }, (_, i) => ({ date: `2024-03-${10 + i}`, y: 10 + i }));
    const model = fit(rows, "y");
    for (const date of ["04.03.2024", "2024-03-04", 45355, 20240304, Date.UTC(2024, 2, 4)])
      expect(model.predict([{ date }])[0]).toBeCloseTo(4, 5);
    expect(model.predict([{ date: "04/03/2024" }, { date: "25/03/2024" }])[0]).toBeCloseTo(4, 5);
  });
});

it("loads no library of a format until a file needs it", async () => {
  await build();
  const script = `
    import { createRequire } from "node:module";
    const { readTable } = await import(${JSON.stringify(pathToFileURL(join(root, "lib", "dist", "io", "index.js")).href)});
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).flatMap((path) => /node_modules.([\\w-]+)/.exec(path)?.[1] ?? []);
    readTable(process.argv[1]);
    const before = loaded();
    readTable(process.argv[2]);
    console.log(JSON.stringify([before, loaded()]));`;
  const printed = execFileSync(process.execPath, [
    "--input-type=module",
    "-e",
    script,
    saved("linear.german.csv"),
    saved("linear.xlsx"),
  ]);
  expect(JSON.parse(String(printed))).toEqual([[], ["sax"]]);
});
