import { expect, it } from "vitest";
import { formatNumber, meanSeries, summarize, table } from "../../notebooks/kit/src/index.js";
import { captureOutputs } from "./kernel.js";

const outputs = captureOutputs();

it("shows rows as escaped HTML and aligned text", async () => {
  await table([
    { word: "<b>", weight: 1 / 3 },
    { word: "007", weight: -12, kept: true },
  ]);
  expect(outputs[0].data["text/plain"]).toBe(
    "word  weight  kept\n----  ------  ----\n<b>   0.3333\n007      -12  yes",
  );
  expect(outputs[0].data["text/html"]).toContain("&#60;b&#62;");
});

it("selects columns, and names one that no row has", async () => {
  await table([{ a: 1, b: 2, c: 3 }], { columns: ["c", "a"] });
  expect(outputs[0].data["text/plain"]).toBe("c  a\n-  -\n3  1");
  await expect(table([{ a: 1 }], { columns: ["z"] })).rejects.toThrow(/"z"/);
});

it("shows a column named like a DataFrame's property", async () => {
  await table([{ columns: 1, index: 2 }]);
  expect(outputs[0].data["text/plain"]).toBe("columns  index\n-------  -----\n      1      2");
});

it("formats numbers of any scale", () => {
  const formatted = [0, 123456, 0.999996, 1.23456e-9, 2.5e9].map((value) => formatNumber(value));
  expect(formatted).toEqual(["0", "123456", "1", "1.235e-9", "2.5e+9"]);
});

it("groups by name and x in double precision", async () => {
  const offset = 2 ** 30;
  const xs = [11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1e-9, -1];
  const rows = ["z", "a-b"].flatMap((name) =>
    xs.flatMap((x, i) => [-2, 0, 2].map((d) => ({ name, x, y: offset + i + d }))),
  );
  const summaries = await summarize(rows, { name: (row) => row.name, x: (row) => row.x, y: (row) => row.y });
  const expected = (name: string) =>
    xs
      .map((x, i) => ({
        name,
        x,
        count: 3,
        mean: offset + i,
        deviation: 2,
        min: offset + i - 2,
        max: offset + i + 2,
      }))
      .reverse();
  expect(summaries).toEqual([...expected("z"), ...expected("a-b")]);
});

it("turns successes into a rate with its standard error", async () => {
  const series = await meanSeries([true, true, true, false], {
    name: "auto",
    x: () => 8,
    y: (hit) => hit,
    band: "error",
  });
  expect(series).toMatchObject([{ name: "auto", x: [8], y: [0.75], lower: [0.5], upper: [1] }]);
});

it("refuses to average a NaN away", async () => {
  await expect(summarize([1, NaN], { name: "n", x: () => 0, y: (y) => y })).rejects.toThrow(/y of row 1/);
});
