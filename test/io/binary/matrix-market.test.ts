import fc from "fast-check";
import { expect, it } from "vitest";
import { firstOf } from "./files.js";

const read = (text: string) => firstOf(Buffer.from(`%%MatrixMarket matrix ${text}`), "a.mtx");

it.each(["\n", "\r\n", "\r"])("reads any byte-order mark and the line end %j", (end) => {
  const lines = [
    "\ufeff%%MatrixMarket MATRIX array Real general",
    "% größe",
    "",
    " 2\t1 ",
    "1.5D+1",
    "% more",
    "-.25",
  ];
  const text = lines.join(end);
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]) {
    expect(firstOf(bytes, "a.mtx")).toEqual([[15], [-0.25]]);
  }
  expect(() => firstOf(Buffer.from(`${text}x`), "a.mtx")).toThrow("line 7");
});

it("rounds decimals as Number does", () => {
  const words = fc.sample(fc.stringMatching(/^-?\d{1,9}\.\d{0,10}([eE][+-]?\d{1,2})?$/), {
    seed: 1,
    numRuns: 3000,
  });
  expect(read(`array real general\n1 3000\n${words.join("\n")}`)).toEqual([words.map(Number)]);
});

it.each([
  ["array real general\n2 1\n1.000\n", "line 3: the file ends after 1 of its 2"],
  ["array real general\n1 1\n1\n2", "line 4: there are more entries"],
  ["array real general\n1 1\n1,5", 'line 3: the value is "1,5"'],
  ["array real general\n1 1\n0x10", 'line 3: the value is "0x10"'],
  ["array real general\n1 1\n1e999", 'line 3: the value is "1e999"'],
  ["array real general\n1 1\n1e+", 'line 3: the value is "1e+"'],
  ["array real general\n1 1\n1 2", 'line 3: "2" is one field too many'],
  ["array integer general\n1 1\n9007199254740993", "not a whole number"],
  ["array real general\n10000 10000\n1", "100000000 entries are promised"],
  ["array real general\n100000 100000\n1", "past the limit"],
  ["array real symmetric\n1 2\n1", "line 2: a symmetric matrix cannot be 1 × 2"],
  ["array pattern general\n1 1", "line 1: the field must be"],
  ["coordinate real general\n2 2 1\n0 1 1", "line 3: the row is 0"],
  ["coordinate real general\n2 2 1\n1 1\n5", "line 3: the value is missing"],
  ["coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1", "line 4: there are entries on both sides"],
  ["coordinate real skew-symmetric\n2 2 1\n1 1 1", "zeros on its diagonal"],
])("refuses %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
