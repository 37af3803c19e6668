// Text tables in the shapes that instruments, spreadsheets, R and pandas give them.
import { describe, expect, it } from "vitest";
import { readTable } from "../../lib/src/io/index.js";
import { scratch } from "./scratch.js";

const { file } = scratch();
const table = (content, options?, name?) => readTable(file(content, name), options);
const numbers = (content, options?) => table(content, options).numbers().to2DArray();

const ROWS = [
  [0.5, -2.25, 31],
  [1.5, 0.75, 12],
  [-3.5, 4.5, 7],
  [2.5, 1.25, 40],
  [4.5, -0.5, 18],
  [-1.5, 3.75, 25],
];
const body = (between = ",", line = (text, _) => text) =>
  ROWS.map((row, i) => `${line(row.join(between), i)}\n`).join("");
const clean = `a,b,c\n${body()}`;

it.each<[string, string, RegExp?]>([
  ["a units row", `a,b,c\ns,Volt,Volt\n${body()}`, /row 2 was skipped as the columns' units/],
  ["units for some", `a,b,c\n[s],,%\n${body()}`, /row 2 .* units/],
  ["units that start with a digit", `a,b,c\n1/min,1,°C\n${body()}`, /row 2 .* units/],
  ["two rows of descriptions", `a,b,c\nFirst,Second one,Third\nq1,q2,q3\n${body()}`, /row 3 .* descriptions/],
  [
    "a logger's four rows",
    `"TOA5","site","CR1000","7","x"\na,b,c\nTS,Volts,Deg C\n,Smp,Avg\n${body()}`,
    /row 4/,
  ],
  ["settings", `Model,X1\nPoints,2500\nStep,1e-6\n\n${clean}`, /skipped as/],
  ["padded settings", `Model,X1,\nPoints,2500,\nGain,3,\n,,\n${clean}`, /skipped as/],
  [
    "300 lines of settings",
    `${"Gain,3\n".repeat(300)}[Data]\n${clean}`,
    /rows 1 to \d+ were skipped as settings/,
  ],
  ["settings without a gap", `Points,2500\nRange,0,10\n${clean}`, /rows 1 to 2 .* settings.*skipRows/],
  [
    "a wider header",
    `a,b,c,Start,Step,\nSequence,Volt,Volt,-1e-3,2e-6,\n${body(",", (text) => `${text},`)}`,
    /"Start", "Step"/,
  ],
  ["a wider header over units", `a,b,c,Start\ns,Volt,Volt\n${body()}`, /wider than the data/],
  ["notes below", `${clean}\nSource: the office, 2024\nAll rights reserved\n`, /row 9 was skipped as a note/],
  [
    "two files joined",
    `a,b,c\n${body(",", (text, i) => (i === 3 ? `a,b,c\n${text}` : text))}`,
    /row 5 repeats the header/,
  ],
  ["double colons", clean.replaceAll(",", "::")],
  [
    "Markdown",
    `\`\`\`\n| a | b | c |\n|--:|:-:|---|\n${body(" | ", (text) => `| ${text} |`)}\`\`\`\n`,
    /rule/,
  ],
  ["psql", ` a | b | c\n---+---+---\n${body(" | ")}(6 rows)\n`, /note/],
  ["full-width digits", clean.replace("31", "３１")],
  [
    "a total",
    `,a,b,c\n${body(",", (text, i) => `r${i},${text}`)}Total,4,7.5,133\n`,
    /skipped row 8 \("Total"\).*totals/,
  ],
  ["a total in a column of numbers", `${clean}Summe,7.5,133\n`, /skipped row 8/],
])("reads a table with %s", (_, content, warning) => {
  const read = table(content);
  expect([read.names, read.numbers().to2DArray()]).toEqual([["a", "b", "c"], ROWS]);
  expect(read.warnings.join("\n")).toMatch(warning ?? /^$/);
});

it("finds the header of two columns below settings of two", () => {
  const read = table(
    `Model,X1\nPoints,4\nOperator,Ann\nTIME,CH1\n0,0.5\n1,0.7\n2,0.2\n3,0.9\n4,0.1\n5,0.3\n`,
  );
  expect([read.names, read.rows]).toEqual([["TIME", "CH1"], 6]);
});

it("takes numbered channels above units for the header", () => {
  expect(table(`x-axis,1,2\nsecond,Volt,Volt\n${body()}`)).toMatchObject({
    names: ["x-axis", "1", "2"],
    rows: 6,
  });
});

it("does not take rows with text, above rows without, for settings", () => {
  const lines = (note) => body(",", (text) => `${text},${note}`).repeat(6);
  expect(table(`a,b,c,note\n${lines("late")}${lines("")}`)).toMatchObject({ rows: 72, warnings: [] });
});

it("skips and drops the rows that it is told to, and keeps the lines' numbers", () => {
  expect(numbers(`1,2,3\n"open\n${clean}`, { skipRows: 2 })).toEqual(ROWS);
  expect(numbers(`a,b,c\n9\n${body()}9,9,9\n`, { dropRows: [2, 9] })).toEqual(ROWS);
  expect(() => numbers(`junk\n${clean}1,x,3\n`, { skipRows: 1 })).toThrow('row 9, column 2 ("b")');
  expect(() => numbers(clean, { dropRows: [0] })).toThrow(/^dropRows/);
});

it.each([
  ["a slip in its first row", `a,b,c\n1,oops,3\n${body()}`, /row 2, column 2/],
  ["a word in its only column of numbers", "name,x\nAnn,unwell\nBo,1\nCy,2\nDi,3\n", /row 2, column 2/],
  ["a first row of unknown values", `a,b,c\nunknown,unknown,n.d.\n${body()}`, /row 2, column 1/],
  ["a last row that is cut short", `${clean}1.5,2\n`, /row 8, column 3.*dropRows to 8/],
  ["a note among the rows", `${clean}see below\n${body()}`, /row 8, column 2/],
  ["a comma in a name", `a,weight, kg,c\n${body()}`, /the header \(row 1\) has 4/],
  ["a space in a name", `a body weight c\n${body(" ")}`, /the header \(row 1\) has 4/],
])("never passes over %s", (_, content, message) => expect(() => numbers(content)).toThrow(message));

describe("row names", () => {
  it.each([",", "\t", ";", " "])("are found where R leaves out the corner, between %j", (between) => {
    const read = table(
      `${["a", "b", "c"].join(between)}\n${body(between, (text, i) => `g${i}${between}${text}`)}`,
    );
    expect([read.names, read.rowNames[5], read.numbers().to2DArray()]).toEqual([["a", "b", "c"], "g5", ROWS]);
  });

  it("keep their zeros, and are not counted in messages", () => {
    const read = table(",a,b\n007,1,2\n07,3,x\n");
    expect(read.rowNames).toEqual(["007", "07"]);
    expect(() => read.numbers()).toThrow('row 3, column 2 ("b")');
  });
});

it("keeps ids as they are written", () => {
  const read = table("zip,id,gene,n\n02139,1234567890123456789,12E3,1\n2139,1234567890123456790,12000,2\n");
  expect(read.labels(0)).toEqual(["02139", "2139"]);
  expect(read.labels(1)).toEqual(["1234567890123456789", "1234567890123456790"]);
  expect([read.texts(2), read.texts(3), read.labels(3)]).toEqual([
    ["12E3", "12000"],
    ["1", "2"],
    [1, 2],
  ]);
  expect(read.numbers([0]).to2DArray()).toEqual([[2139], [2139]]);
});

describe("a first row of numbers", () => {
  it.each([
    ["wavelengths", `900,902,904\n${body()}`],
    ["pandas' count", `0,1,2\n${body()}`],
    ["years beside a name", `land,2019,2020,2021\n${body(",", (text, i) => `r${i},${text}`)}`],
    ["ids beside a name above ids", `user,310,314,400\n${body(",", (text, i) => `${i + 7},${text}`)}`],
    ["anything beside an empty corner", `,5,1,3\n${body(",", (text, i) => `r${i},${text}`)}`],
    ["0 beside a shuffled index", ",0\n4,1.5\n0,2\n3,7\n1,4\n5,1\n2,8\n"],
    ["quantiles", `5%,50%,95%\n${body()}`],
  ])("is a header if it is %s", (_, content) =>
    expect(table(content)).toMatchObject({ named: true, rows: 6 }),
  );

  it("is data if it is like the others, or if the caller says so", () => {
    expect(table(`1.5,2.25,30\n${body()}`)).toMatchObject({ named: false, rows: 7, warnings: [] });
    expect(table([100, 1, 2, 3, 4, 5].map((k) => [k, 2 * k, 3 * k]).join("\n")).named).toBe(false);
    expect(table(`900,902,904\n${body()}`, { header: false }).rows).toBe(7);
  });

  it("gets a warning if it is only in order", () => {
    const counts = [3, 8, 1, 9, 4, 7].map((k) => [1, 2, 3, 4, 5, 6].map((j) => (k * j * j * 37) % 50));
    expect(table(["10,12,14,16,18,20", ...counts].join("\n")).warnings[0]).toMatch(
      /if it is a header.*header to true/,
    );
  });
});

describe("a total", () => {
  const shops = (last) => `shop,a,b\nn,10,1\ns,20,2\ne,30,3\nw,15,4\n${last}\n`;

  it("stays, with a warning, if only its label or its numbers say so", () => {
    for (const last of ["Total,9,9", "x,75,10"]) {
      expect(table(shops(last))).toMatchObject({
        rows: 5,
        warnings: [expect.stringMatching(/row 6.* may be the total.*"skip" or "keep"/)],
      });
      expect(table(shops(last), { totals: "skip" }).rows).toBe(4);
    }
    expect(table(shops("Total,75,10"), { totals: "keep" })).toMatchObject({ rows: 5, warnings: [] });
  });

  it("goes with its subtotals and its mean", () => {
    const read = table("shop,a\nn,1\ns,2\nSubtotal,3\ne,4\nw,5\nSubtotal,9\nTotal,12\nMean,3\n");
    expect(read.labels(0)).toEqual(["n", "s", "e", "w"]);
  });

  it("is not a company or a grade", () => {
    expect(
      table("firm,grade,a\nx,good,1\nTotal,average,2\ny,average,3\nz,good,4\nv,poor,9\nu,average,5\n"),
    ).toMatchObject({ rows: 6, warnings: [] });
  });
});

describe("the decimal mark", () => {
  it("is not set by months", () => {
    const text = "month;a;b\n01.2022;769;1.555\n10.2022;2.415;4.822\n";
    expect(() => table(text).numbers([1, 2])).toThrow(/row 3, column 2 \("a"\).*as in "b".*option decimal/);
    expect(table(text, { decimal: "," }).numbers([1, 2]).to2DArray()).toEqual([
      [769, 1555],
      [2415, 4822],
    ]);
  });

  it("is that of the columns asked for", () => {
    const read = table('choices,x\n"1,3",0.88\n"2,4",2.5\n');
    expect([read.numbers([1]).to2DArray(), read.labels(0)]).toEqual([
      [[0.88], [2.5]],
      ["1,3", "2,4"],
    ]);
    expect(() => read.numbers()).toThrow(/"1,3" is not a number where the decimal mark is "."/);
  });

  it("is heard in rows that start with #, and far down", () => {
    expect(table("order;x\n#1;87,73\n#2;1,5\n").numbers([1]).to2DArray()).toEqual([[87.73], [1.5]]);
    expect(numbers(`a;b\n${"1.234;5\n".repeat(300)}1;0,5\n`)[0]).toEqual([1234, 5]);
  });

  it("is borrowed from other columns only with a warning", () => {
    const heard = [];
    expect(
      table("a;b\n1,234;0,5\n", { onWarning: (text) => heard.push(text) })
        .numbers([0])
        .to2DArray(),
    ).toEqual([[1.234]]);
    expect(heard).toEqual([expect.stringMatching(/"1,234" was read as 1.234, since other columns/)]);
  });
});

describe("amounts", () => {
  it.each([
    ["35%", 0.35],
    ["1.1 %", 0.011],
    ["-2,5%", -0.025],
    ["$8,773.00", 8773],
    ["$1,234", 1234],
    ["-£5", -5],
    ["$-5", -5],
    ["($12.50)", -12.5],
    ["(1,200.50)", -1200.5],
    ["1.234,50 €", 1234.5],
    ["R$ 7,25", 7.25],
    ["CHF 1'200.50", 1200.5],
    ["12.50-", -12.5],
  ])("%s is %d", (cell, value) => expect(numbers(`a\tb\n${cell}\t1\n${cell}\t2\n`)[0]).toEqual([value, 1]));

  it.each([
    ["35%\n40\n45%", /row 3.*"40" is not a number like most in its column, which are in %/],
    ["$1\n€2\n$3", /row 3.*"€2"/],
    ["1\n(3)\n2", /row 3.*"\(3\)"/],
    ["1\nCAD12\n2", /row 3/],
  ])("refuses %j", (cells, message) => expect(() => numbers(`a\n${cells}\n`)).toThrow(message));

  it("stay text as labels", () => expect(table("dose,y\n5%,1\n10%,2\n").labels(0)).toEqual(["5%", "10%"]));
});

it("names every column at fault, with counts and lines", () => {
  expect(() =>
    table("a,b,c,d\n1,x,,4\n2,y,3,4\n3,z,,oops\n4,w,1,2\n").numbers(undefined, { missing: "refuse" }),
  ).toThrow(
    [
      "3 columns have cells that cannot be used:",
      'row 2, column 2 ("b"): "x" is not a number (4 such cells, in rows 2, 3, 4, 5)',
      'row 2, column 3 ("c"): the value is missing (2 such cells, in rows 2, 4)',
      'row 4, column 4 ("d"): "oops" is not a number',
    ].join("\n  "),
  );
});

it("reads plain decimals to the same bits as JavaScript", () => {
  const cells = Array.from({ length: 2000 }, (_, k) => (Math.sin(k) * 10 ** (k % 9)).toFixed(k % 11));
  expect(numbers(`x\n${cells.join("\n")}\n`).flat()).toEqual(cells.map(Number));
});
