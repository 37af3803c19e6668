import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { type ReadOptions, readMatrix, readTable } from "../../lib/src/io/index.js";
import { scratch } from "./scratch.js";

const { file } = scratch();
const NA = Number.NaN;
const table = (content: string | Uint8Array, options?: ReadOptions) => readTable(file(content), options);
const matrix = (content: string, options?: ReadOptions) => readMatrix(file(content), options).to2DArray();
const json = (rows: number[][]) => JSON.stringify(rows);

describe("a table as people save it", () => {
  const clean = "größe,€,y\n1.5,-2,3\n4,0.25,6000\n";
  const utf16 = (text: string) => Buffer.from(text, "utf16le");
  it.each(
    Object.entries({
      clean,
      "UTF-8 mark": `\ufeff${clean}`,
      "UTF-16": utf16(`\ufeff${clean}`),
      "UTF-16 big-endian": utf16(`\ufeff${clean}`).swap16(),
      "unmarked UTF-16": utf16(clean),
      "unmarked UTF-16 big-endian": utf16(clean).swap16(),
      "windows-1252": Buffer.from(clean.replace("€", "\x80"), "latin1"),
      gzip: gzipSync(clean),
      CRLF: clean.replaceAll("\n", "\r\n"),
      CR: clean.replaceAll("\n", "\r"),
      semicolons: "größe;€;y\n1,5;-2;3\n4;0,25;6.000",
      "quoted decimal commas": 'größe,€,y\n"1,5",-2,3\n4,"0,25",6000',
      "sep=": `sep=|\n${clean.replaceAll(",", "|")}`,
      tabs: clean.replaceAll(",", "\t"),
      "comma and tab": clean.replaceAll(",", ",\t"),
      Fortran: "% run 1\ngröße  €  y\n 1.5D+00 -2 3\n# note\n 4 2.5d-1 6.E3\n",
      NumPy: "# größe € y\n1.5 -2 3\n4 .25 6e3\n",
      title: `Results, 2024\n\n${clean}`,
      "padded title": `Results,,\n,,\n${clean}`,
      "empty rows": "größe,€,y\n\n1.5,-2,3\n,,\n4,0.25,6000\n,,\n\n",
      spaces: ' größe , "€" ,y\n 1.5 ,−2, 3\n4,0.25, "6,000" \n',
      "trailing delimiters": clean.replaceAll("\n", ",\n"),
      "trailing delimiters in the data": "größe,€,y\n1.5,-2,3,\n4,0.25,6000,\n",
      "a rule": clean.replace("\n", "\n-,-,-\n"),
      "pandas' index": ",größe,€,y\n7,1.5,-2,3\n2,4,0.25,6000\n",
      "R's write.table": '"größe" "€" "y"\n"1" 1.5 -2 3\n"2" 4 0.25 6000\n',
    }),
  )("%s", (_, content) => {
    const read = table(content);
    expect(read.names).toEqual(["größe", "€", "y"]);
    expect(json(read.numbers().to2DArray())).toBe("[[1.5,-2,3],[4,0.25,6000]]");
  });

  it("says what it assumed, and nothing of a clean file", () => {
    expect(table(clean).warnings).toEqual([]);
    expect(table(`Results\n${clean}`).warnings).toEqual(['row 1 was skipped as a title: "Results"']);
    expect(table(",a\n0,1\n").warnings[0]).toMatch(/column 1 has no name/);
    expect(table("#tag,1\nb,2\nc,3").warnings[0]).toMatch(/row 1 was skipped as a comment/);
    const polish = Buffer.from("\xb3,b\n1,2", "latin1");
    expect(table(polish).warnings[0]).toMatch(/windows-1252/);
    expect(table(polish, { encoding: "windows-1250" }).names[0]).toBe("ł");
  });
});

it.each<[string, string, ReadOptions?]>([
  ["1,2\n3,4", "[[1,2],[3,4]]"],
  ["1,2\n3,4", "[[1.2],[3.4]]", { decimal: "," }],
  ["1,5\n-0,25\n3", "[[1.5],[-0.25],[3]]"],
  ["y\n1,5\n2,25", "[[1.5],[2.25]]"],
  ["1,5 2,5\n3,5 4", "[[1.5,2.5],[3.5,4]]"],
  ["blood pressure\n1\n2", "[[1],[2]]"],
  ["My data\ny\n1\n2", "[[1],[2]]"],
  ["My data,,\n1,2,3.5", "[[1,2,3.5]]"],
  ["0\n0.5\n1.5", "[[0],[0.5],[1.5]]"],
  ["0,1,2\n3,4,5\n6,7,8", "[[0,1,2],[3,4,5],[6,7,8]]"],
  ["0,1,2\n.5,.5,.5", "[[0.5,0.5,0.5]]", { header: true }],
  [",0,1\n0,5,6\n1,7,8", "[[5,6],[7,8]]"],
  ["0,1,y\n.5,.5,1", "[[0.5,0.5,1]]"],
  ["a;b\n1,234;5", "[[1234,5]]", { decimal: "." }],
  ["a;b\n1,234;5", "[[1.234,5]]", { decimal: "," }],
  ["a,b\nTrue,1\nFALSE,2", "[[1,1],[0,2]]"],
  ["1,2.5\n,\n3,4", "[[1,2.5],[null,null],[3,4]]"],
  ["1,2.5\n,\n3,4", "[[1,2.5],[3,4]]", { emptyRows: "skip" }],
  [",\n1,2.5\n,", "[[null,null],[1,2.5],[null,null]]", { emptyRows: "missing" }],
  ["NA,NA\n1,2", "[[null,null],[1,2]]"],
  ["1,\n,2\n3,", "[[1,null],[null,2],[3,null]]"],
  ["1\n\n2\n", "[[1],[2]]"],
  ["1\n\n2\n", "[[1],[null],[2]]", { emptyRows: "missing" }],
  ['y\n1\n""\n2\n', "[[1],[null],[2]]"],
])("reads %j as %s with %j", (content, expected, options = {}) => {
  expect(json(matrix(content, options))).toBe(expected);
});

it.each(["", "NA", "n/a", "NaN", "null", "None", "#N/A", "?", "-", "."])("takes %j for missing", (cell) => {
  expect(matrix(`a,b\n${cell},1\n2,3`).flat()).toEqual([NA, 1, 2, 3]);
  const refuse = () => table(`a,b\n\n2,3\n${cell},1`).numbers([1, 0], { missing: "refuse" });
  expect(refuse).toThrow('table.csv: row 4, column 1 ("a"): the value is missing');
});

it("keeps a last column that is filled only far down", () => {
  expect(matrix(`${"1.5,\n".repeat(500)}2,3`)[500]).toEqual([2, 3]);
});

it.each(["0x10", "Infinity", "1e999", "1_000", "1.2.3", "5%", "#DIV/0!", "1 2"])("refuses %j", (cell) => {
  expect(() => matrix(`a,b\n1,2\n${cell},3\n4,5`)).toThrow(
    `table.csv: row 3, column 1 ("a"): "${cell}" is not a`,
  );
});

it.each<[string, RegExp]>([
  ["1,2x,3\n4,5,6\n7,8,9", /row 1, column 2: "2x" .* header/],
  ["1,x,3\n4,5,6\n7,8,9", /row 1, column 2: "x"/],
  ["1.5x\n2\n3", /row 1, column 1: "1.5x"/],
  ["about 1.5\n2\n3", /row 1, column 1/],
  ["1 x\n4 5 6\n7 8 9", /row 1, column/],
  ["a,b,c\nu,v,\n1,2,3\n4,5,6", /row 2, column 1/],
  ["0,1,2\n.5,.5,.5\n.1,.2,.3", /row 1, column 1.*header/],
  ["land,2019,2020\nx,1,5\ny,2,7", /row 1, column 2.*header/],
  ["a;b\n1,234;5", /row 2, column 1.*option decimal/],
  ["a;b\n1.234;5", /row 2, column 1.*option decimal/],
  ["a;b\n1,5;2\n2.5;3", /row 3, column 1.*decimal mark is ","/],
  ["1,2\n3\n4,5", /row 1, column 1.*option decimal/],
  ["1,2,3\n4,5\n6,7,8", /row 2, column 3: the row has 2 cells, but row 1 has 3/],
  ["a,b\n1,2\n3,4,5\n6,7", /row 3, column 3: the row has 3 cells/],
  ["a,b,c\n1,2\n3,4", /row 2, column 3|row 1/],
  ['a,b\n1,2\n3,"4\n5,6', /row 3, column 2: its quotes/],
  ["a,b\n", /no data/],
  ["", /is empty/],
])("refuses %j by row and column", (content, message) => {
  expect(() => matrix(content)).toThrow(message);
});

describe("a table with text", () => {
  const read = () => table('Note,x,X,Class\n"two\nlines, ""quoted""",1,2, spam\nplain,3,oops,none\n');

  it("gives labels, and numbers from the columns that hold them", () => {
    expect(read().labels(0)).toEqual(['two\nlines, "quoted"', "plain"]);
    expect(read().labels(3)).toEqual(["spam", "none"]);
    expect(read().labels(1)).toEqual([1, 3]);
    expect([0, 1, 2, 3].map(read().isText)).toEqual([true, false, false, true]);
    expect(read().numbers([1]).to2DArray()).toEqual([[1], [3]]);
    expect(() => read().numbers([2])).toThrow('row 4, column 3 ("X"): "oops"');
    expect(() => table("x,y\n1,a\n2,NA").labels(1)).toThrow(/row 3, column 2.*missing/);
  });

  it("finds columns by name or number", () => {
    expect([" class ", "x", "X", "1"].map(read().indexOf)).toEqual([3, 1, 2, 0]);
    expect(() => read().indexOf("5")).toThrow('the columns are "Note", "x", "X", "Class"');
    expect(() => table("a,a\n1,2").indexOf("a")).toThrow("may be column 1 or 2");
  });

  it("does not take a first label for a header", () => {
    expect(table("spam\nham\nspam").rows).toBe(3);
    expect(table("label\nham\nspam").names).toEqual(["label"]);
    expect(table("cat,1,5\ndog,3,4")).toMatchObject({ rows: 2, named: false, names: ["1", "2", "3"] });
  });
});
