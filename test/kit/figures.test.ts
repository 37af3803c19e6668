import { describe, expect, it } from "vitest";
import { AUTO_COLOR } from "../../notebooks/kit/src/figures/style.js";
import { imageFigure, lineFigure, type Series } from "../../notebooks/kit/src/index.js";
import { captureOutputs } from "./kernel.js";
import { render } from "./pixels.js";

const [RED, GREEN, BLUE] = ["#ff0000", "#00ff00", "#0000ff"];
const axes = { x: { label: "x" }, y: { label: "y" }, width: 200, height: 100 };
const outputs = captureOutputs();

function curve(color: string, x: number[], y: number[], more: Partial<Series> = {}): Series {
  return { name: color, color, legend: false, x, y: Float64Array.from(y), ...more };
}

function expectNear(pixels: number, wanted: number) {
  expect(Math.abs(pixels - wanted)).toBeLessThan(2);
}

describe("line figures", () => {
  it("are one output with the PNG and the figure's name, the same every time", async () => {
    const figure = {
      name: "paper-1",
      title: "a < b & c",
      ...axes,
      series: [{ name: "<ℓ1>", x: [0, 1], y: [0, 1] }],
    };
    await lineFigure(figure);
    await lineFigure(figure);
    expect(outputs).toHaveLength(2);
    expect(Buffer.from(String(outputs[0].data["image/png"]), "base64").toString("ascii", 1, 4)).toBe("PNG");
    expect(outputs[0].data["application/vnd.quasinorm.figure+json"]).toEqual({
      name: "paper-1",
      title: "a < b & c",
    });
    expect(outputs[1]).toEqual(outputs[0]);
  });

  it("place points and segments by the logarithm on a log axis", async () => {
    const { where } = await render({
      ...axes,
      x: { label: "x", log: true, domain: [0.1, 1000] },
      y: { label: "y", domain: [0, 4] },
      series: [curve(RED, [1], [1], { style: "points" }), curve(GREEN, [100], [3], { style: "points" })],
      segments: [{ from: [10, 1], to: [10, 3], color: BLUE }],
    });
    expectNear(where(GREEN).x - where(RED).x, 100);
    expectNear(where(RED).y - where(GREEN).y, 50);
    expectNear(where(BLUE).x - where(RED).x, 50);
    expectNear(where(BLUE).top, where(GREEN).y);
  });

  it.each([NaN, 0])("leave a gap at %d on a log axis", async (gap) => {
    const series = [curve(RED, [0, 1, 2, 3, 4], [1, 1, gap, 1, 1])];
    const { where } = await render({
      ...axes,
      x: { label: "x", domain: [0, 4] },
      y: { label: "y", log: true },
      series,
    });
    expectNear(where(RED).width, 200);
    expectNear(where(RED).covered, 100);
  });

  it("draw a circle round with equal aspect, joining its points in the order given", async () => {
    const angles = Array.from({ length: 65 }, (_, i) => (i * Math.PI) / 32);
    const series = [curve(RED, angles.map(Math.cos), angles.map(Math.sin))];
    const { where, svg } = await render({
      ...axes,
      x: { label: "x", domain: [-3, 3] },
      series,
      equalAspect: true,
    });
    expectNear(where(RED).width, where(RED).height);
    const path = svg.match(/d="M([^"]+)" stroke="#ff0000"/)?.[1].split("L") ?? [];
    expect(path).toHaveLength(65);
    expect(path[64]).toBe(path[0]);
  });

  it("clip each panel to its own area", async () => {
    const panel = (color: string, width: number) => ({
      ...axes,
      width,
      x: { label: "x", domain: [0, 1] },
      series: [curve(color, [-5, 5], [1, 1])],
    });
    const { where } = await render(panel(RED, 80), panel(GREEN, 200));
    expectNear(where(RED).width, 80);
    expectNear(where(GREEN).width, 200);
  });

  it("survive series far outside the domain", async () => {
    const { where } = await render({
      ...axes,
      x: { label: "x", domain: [0, 1] },
      series: [
        curve(RED, [0.5, 1e30], [1, 1]),
        curve(GREEN, [100, 200], [1, 2], { style: "line+points", lower: [0, 0], upper: [3, 3] }),
      ],
      rules: [{ x: 50, label: "far" }],
    });
    expectNear(where(RED).width, 100);
    expect(where(GREEN).covered).toBe(0);
  });

  it("share one legend, in the order given and never cut off", async () => {
    const names = ["zebra", "W".repeat(60), "apple"];
    const panel = { ...axes, series: names.map((name) => ({ name, x: [0, 1], y: [0, 1] })) };
    const { svg, ink, width } = await render(panel, panel);
    expect(svg.match(/zebra|W{60}|apple/g)).toEqual(names);
    expect(ink().left).toBeGreaterThan(5);
    expect(width - ink().right).toBeGreaterThan(5);
  });

  it.each([["auto"], ["ℓ1", "ADMM", "auto, p = ½"]])("keep one colour for auto: %s", async (...names) => {
    const series = names.map((name, i) => ({ name, legend: false, x: [0, 1], y: [i, i] }));
    const { where } = await render({ ...axes, series });
    expect(where(AUTO_COLOR).covered).toBeGreaterThan(150);
    expect(where(AUTO_COLOR).height).toBeLessThan(3);
  });

  it("give a method its own colour wherever it stands, and no other series that colour", async () => {
    const colorsOf = async (...names) => {
      await lineFigure({
        name: "n",
        title: "t",
        ...axes,
        series: names.map((name) => ({ name, x: [0, 1], y: [0, 1] })),
      });
      return outputs.at(-1).data["application/vnd.quasinorm.colors+json"];
    };
    const [alone, last] = [await colorsOf("pQN-ADMM"), await colorsOf("mine", "ℓ1", "yours", "pQN-ADMM")];
    expect(last["pQN-ADMM"]).toBe(alone["pQN-ADMM"]);
    expect(new Set(Object.values(last)).size).toBe(4);
  });

  it.each([
    [{ series: [curve(RED, [1, 2], [1])] }, /1 values in y for 2 in x/],
    [{ series: [curve(RED, [1], [1], { lower: [0] })] }, /both lower and upper/],
    [{ series: [curve(RED, [1], [NaN])] }, /"y" has no value/],
    [
      { series: [curve(RED, [1], [1])], x: { label: "σ", log: true, domain: [0, 1] } },
      /"σ" must be .* positive/,
    ],
  ])("name the cause of bad input", async (bad, message) => {
    await expect(lineFigure({ name: "n", title: "t", ...axes, ...bad })).rejects.toThrow(message);
  });
});

it("draws grouped bars side by side, as tall as their values", async () => {
  const { where } = await render({
    ...axes,
    x: { label: "x", categories: ["b", "a"] },
    y: { label: "y", domain: [0, 10] },
    bars: [
      { name: "z", color: RED, legend: false, y: [4, NaN] },
      { name: "y", color: GREEN, legend: false, y: [8, NaN] },
    ],
  });
  expectNear(where(RED).height, 40);
  expectNear(where(GREEN).height, 80);
  expectNear(where(RED).right, where(GREEN).left);
});

describe("images", () => {
  const rows = [
    [0.2, 1, 1],
    [1, 1, 0.4],
  ];

  it.each([[rows], [{ to2DArray: () => rows }], [{ rows: 2, columns: 3, data: rows.flat() }]])(
    "have row 0 at the top, and points at pixel centres",
    async (image) => {
      const points = [{ name: "p", color: RED, legend: false, x: [1], y: [0] }];
      const { where } = await render({ image, range: [0, 1], width: 120, points });
      expectNear(where("#333333").bottom, where("#666666").bottom - 40);
      expectNear(where(RED).y, where("#333333").bottom - 20);
      expectNear(where(RED).x, where("#666666").right - 60);
    },
  );

  it("take colour channels", async () => {
    const { where } = await render({ image: { red: [[1, 0]], green: [[0, 0]], blue: [[0, 1]] }, width: 100 });
    expectNear(where(BLUE).x - where(RED).x, 50);
  });

  it("refuse ragged rows", async () => {
    const images = [{ image: [[1, 2], [3]] }];
    await expect(imageFigure({ name: "n", title: "t", images })).rejects.toThrow(/equal length/);
  });
});
