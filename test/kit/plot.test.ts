import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { Resvg } from "@resvg/resvg-js";
import { decode } from "fast-png";
import * as q from "quasinorm";
import { parse, View } from "vega";
import { compile } from "vega-lite";
import { afterAll, expect, it } from "vitest";
import { interactiveSpec } from "../../notebooks/kit/src/figures/interactive.js";
import { thinned } from "../../notebooks/kit/src/figures/thin.js";
import * as kit from "../../notebooks/kit/src/index.js";
import { captureOutputs } from "./kernel.js";

const { DataFrame, Series } = createRequire(import.meta.url)("danfojs-node");
const outputs = captureOutputs();
const folder = mkdtempSync(join(tmpdir(), "quasinorm-plot-"));
afterAll(() => rmSync(folder, { recursive: true }));

const A = [
  [1, 0, 1, 2],
  [0, 1, 1, -1],
];
const wave = Array.from({ length: 60 }, (_, t) => Math.sin(t * t));
const filtered = wave.map((_, t) => wave.slice(0, t + 1).reduce((sum, u, k) => sum + u * 0.5 ** (t - k), 0));
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 5));

async function csvOf(figure) {
  await figure.save(join(folder, "data.csv"));
  return readFileSync(join(folder, "data.csv"), "utf8").trim().split("\n");
}

it("plots y, and y against x, from arrays and frames", async () => {
  expect(await csvOf(kit.plot([5, 7]))).toEqual(["panel,series,x,y", "0,y,0,5", "0,y,1,7"]);
  const frame = new DataFrame({ t: [1, 2, 3], heat: [4, null, 6], kind: ["a", "b", "c"] });
  const [panel] = (await kit.plot(frame.column("t"), frame.column("heat"), { y: { log: true } })).panels;
  expect(panel).toMatchObject({
    x: { label: "t" },
    y: { label: "heat", log: true },
    series: [{ y: [4, NaN, 6], style: "line" }],
  });
  expect((await kit.plot(frame)).panels[0].series.map(({ name }) => name)).toEqual(["t", "heat"]);
  expect((await kit.plot(frame.column("kind"), frame.column("t"))).panels[0].x.categories).toEqual([
    "a",
    "b",
    "c",
  ]);
  expect((await kit.plot(wave, filtered)).panels[0].series[0].style).toBe("points");
  const series = [{ name: "s", x: new Series([1, 2]), y: new Series([3, 4]) }];
  expect(
    await csvOf(kit.lineFigure({ name: "n", title: "t", x: { label: "" }, y: { label: "" }, series })),
  ).toContain("0,s,2,4");
  expect(kit.compare(new Series([1, 2, 3]), new Series([2, 3, 7])).difference).toBe(-2);
  await kit.table(frame, { columns: ["kind", "heat"] });
  expect(outputs.at(-1).data["text/plain"]).toBe("kind  heat\n----  ----\na        4\nb\nc        6");
});

it("says what is wrong with its arguments", () => {
  expect(() => kit.plot([1, 2], [1, 2, 3])).toThrow("x has 2 values, but y has 3");
  expect(() => kit.plot([])).toThrow("is empty");
  expect(() => kit.plot({ a: 1 })).toThrow(/must be an array of numbers or a matrix/);
  expect(() => kit.plot([1, 2], { colour: "red" })).toThrow(/"colour" is not an option/);
});

it("gives each result its natural picture", async () => {
  const panels = async (result) => (await kit.plot(result)).panels;
  const fit = q.recover(q.nameColumns([...A], ["a", "b", "c", "d"]), [3, 3]);
  expect(await panels(fit)).toMatchObject([
    { series: [{ style: "stems", x: [2], y: near(3), labels: ["c"] }], annotations: [{ text: "c" }] },
  ]);
  expect((await panels(q.recover(A, [0, 0])))[0].series[0].x).toEqual([]);
  const [path] = await panels(q.recoverPath(A, [3, 3], { p: 1, lambdas: [4, 2] }));
  expect(path).toMatchObject({ x: { log: true }, series: [{ name: "x[2]", x: [4, 2], y: near(1, 2) }] });
  const [spectrum] = await panels(
    q.complete(
      [
        [3, 6],
        [4, NaN],
      ],
      { rank: 1 },
    ),
  );
  expect(Array.from(spectrum.series[0].y)).toEqual(near(5 * Math.sqrt(5)));
  const [response, poles] = await panels(q.identify(wave, filtered, { epsilon: 1e-6 }));
  expect(Array.from(response.series[0].y.slice(0, 3))).toEqual(near(1, 0.5, 0.25));
  expect(poles.series[1]).toMatchObject({ x: near(0.5), y: near(0) });
  const [first, second] = await panels(
    q.identifyChannels(
      wave,
      Array.from(filtered, (y) => [y, 2 * y]),
    ),
  );
  expect([first, second].map(({ series }) => series[0].y[1])).toEqual(near(0.5, 1));
  expect(await panels(q.denoise(A, { sigma: 0 }))).toMatchObject([{ image: A }]);
  const reconstructed = q.reconstruct(q.transforms.identity(6), [1, 1, 4, 1, 1, 4], { rows: 2 });
  expect(await panels(reconstructed)).toMatchObject([{ image: reconstructed.image.to2DArray() }]);
  for (const restored of [q.deblur(A, 1), q.inpaint(A)])
    expect(await panels(restored)).toMatchObject([{ image: restored.image.to2DArray() }]);
  expect(await panels(A)).toMatchObject([{ image: A }]);
});

it("saves SVG, PDF and PNG of the same picture", async () => {
  const figure = await kit.plot([1, 2, 3], [1, 4, 9], { title: "ℓ½ & <p>" });
  const [svg, pdf, png] = ["svg", "pdf", "png"].map((format) => join(folder, "new", `figure.${format}`));
  await figure.save(svg, pdf, png);
  const picture = decode(readFileSync(png));
  expect(readFileSync(png).toString("base64")).toBe(outputs[0].data["image/png"]);
  expect(readFileSync(svg, "utf8")).toContain(">ℓ½ &#38; &#60;p&#62;</text>");
  expect(2 * new Resvg(readFileSync(svg), { font: { loadSystemFonts: false } }).width).toBe(picture.width);
  const text = readFileSync(pdf, "latin1");
  expect(text).toContain(`/MediaBox [0 0 ${(0.75 * picture.width) / 2} ${(0.75 * picture.height) / 2}]`);
  expect(text).toMatch(/\/FontFile2/);
  const streams = [...text.matchAll(/\nstream\n(.*?)\nendstream/gs)].map(([, data]) =>
    inflateSync(Buffer.from(data, "latin1")).toString(),
  );
  // The curve's blue, as a stroke.
  expect(streams.join()).toMatch(/0 0\.447\d* 0\.698\d* SCN/);
  await expect(figure.save("figure.gif")).rejects.toThrow(/one of .svg, .pdf, .png, .csv/);
});

it("writes the rows of summarize", async () => {
  const rows = await kit.summarize([1, 2, 6], { name: "all", x: () => 0, y: (row) => row });
  kit.writeCsv(join(folder, "rows.csv"), rows);
  expect(readFileSync(join(folder, "rows.csv"), "utf8")).toBe(
    `name,x,count,mean,deviation,min,max\nall,0,3,3,${Math.sqrt(7)},1,6\n`,
  );
});

it("adds a curve, bars or an image to a figure, once however often it is run", async () => {
  const line = {
    x: { label: "x" },
    y: { label: "y", domain: [0, 2] },
    series: [{ name: "theirs", x: [0, 1], y: [1, 2] }],
  };
  const bars = { x: { label: "", categories: ["a"] }, y: { label: "y" }, bars: [{ name: "theirs", y: [1] }] };
  await kit.panelFigure({ name: "paper", title: "t", panels: [line, bars, { image: A, range: [0, 9] }] });
  for (const top of [7, 5]) {
    await kit.shownFigure("paper").add(
      (k) =>
        [
          { name: "mine", x: [0, 1], y: [1, top] },
          { name: "mine", y: [top] },
          { title: "mine", image: A },
        ][k],
    );
  }
  const figure = kit.shownFigure("paper");
  expect(figure.panels).toMatchObject([
    { series: [{}, { y: [1, 5] }] },
    { bars: [{}, { y: [5] }] },
    {},
    { title: "mine", range: [0, 9] },
  ]);
  expect(figure.panels[0].y.domain[1]).toBeGreaterThan(5);
  expect((await csvOf(figure)).filter((row) => row.includes("mine"))).toEqual([
    "0,mine,0,1,NaN",
    "0,mine,1,5,NaN",
    "1,mine,a,5,NaN",
  ]);
  expect(() => figure.add({ name: "mine", x: [], y: [] })).toThrow(/has 4 panels/);
  expect(() => kit.shownFigure("absent")).toThrow(/run its cell first.*paper/);

  const view = new View(parse(compile(await interactiveSpec(figure, 800)).spec), { renderer: "none" });
  await view.runAsync();
  for (const k of [0, 1, 2, 3]) expect(view.signal(`zoom${k}`)).toBeDefined();
});

it("draws a long curve from its extremes, and keeps all of it for the CSV", async () => {
  const y = new q.Random(1).normals(50_000).fill(40, 31_234, 31_235).fill(NaN, 100, 101);
  const figure = await kit.plot(y);
  const [drawn] = thinned(figure.panels[0]).series;
  expect(drawn.x.length).toBeLessThan(9000);
  expect([drawn.y[drawn.x.indexOf(31_234)], drawn.y[drawn.x.indexOf(100)]]).toEqual([40, NaN]);
  expect((await csvOf(figure)).length).toBe(50_001);
});

it("draws a fit's error against its size, and its held-out predictions", async () => {
  const model = q.fit(
    wave.map((u, t) => [u, Math.cos(t)]),
    wave.map((u) => 3 * u),
  );
  const [errors, predictions] = (await kit.plot(model)).panels;
  expect(errors).toMatchObject({ series: [{ x: [0, 1] }], rules: [{ x: 1 }] });
  expect(predictions.series[1].y).toEqual(near(...predictions.series[1].x));
  expect(predictions.series[1].x).toHaveLength(wave.length);
});
