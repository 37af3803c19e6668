import { readFileSync, writeFileSync } from "node:fs";
import { PNG } from "pngjs";
import { describe, expect, it } from "vitest";
import { readImage, writeMatrix } from "../../lib/src/io/index.js";
import { drawing, errorOf, picture, type Scene, seenThrough } from "../tasks/scenes.js";
import { commandFolder } from "./run.js";

const { at, run, json } = commandFolder();
const disc: Scene = (i, j) => (Math.hypot(i - 24, j - 24) < 15 ? 180 : 70);
const grey = (name) => readImage(at(name)).channels[0];

function writeRgba(name: string, pixel: (i: number, j: number) => number[], side = 48): void {
  const png = new PNG({ width: side, height: side });
  for (let k = 0; k < side * side; k++) png.data.set(pixel(Math.floor(k / side), k % side), 4 * k);
  writeFileSync(at(name), PNG.sync.write(png));
}

describe("deblur", () => {
  it("sharpens the disc", async () => {
    const result = await json("deblur blurred.png --blur 2 --out sharp.png");
    expect(result).toMatchObject({ rows: 48, columns: 48, blur: 2, status: "converged" });
    expect(result.sigma).toBeCloseTo(1, 0.5);
    expect(errorOf(grey("sharp.png"), disc)).toBeLessThan(0.65 * errorOf(grey("blurred.png"), disc));
  });

  it("reads a kernel from a table, and keeps colour and transparency", async () => {
    writeFileSync(at("streak.csv"), "4,2,1,1,2\n");
    const shaken = seenThrough(drawing, [[4, 2, 1, 1, 2]]);
    writeRgba("shaken.png", (i, j) => [shaken(i, j), 90, 255 - shaken(i, j), 100 + j].map(Math.round));
    const { stdout } = await run("deblur shaken.png --kernel streak.csv --out still.png");
    expect(stdout).toContain("Deblurred 48 × 48 colour pixels");
    const { channels, alpha } = readImage(at("still.png"));
    expect(errorOf(channels[0], drawing)).toBeLessThan(0.35 * errorOf(grey("shaken.png"), drawing));
    expect(errorOf(alpha, (_, j) => 100 + j)).toBe(0);
  });

  it("exits with 3 when out of time, and still writes", async () => {
    const { code, stderr } = await run("deblur blurred.png --blur 2 --time-limit 1e-9 --out early.png");
    expect([code, stderr]).toEqual([3, expect.stringContaining("time-limit")]);
    expect(errorOf(grey("early.png"), disc)).toBeLessThan(errorOf(grey("blurred.png"), disc));
  });
});

describe("inpaint", () => {
  const isScratch: Scene = (i, j) => Number(Math.abs(i - 0.5 * j - 10) < 1.5 || j === 30);

  it("mends the scratches, by a white mask or by black paint on a clear sheet", async () => {
    const { filled } = await json("inpaint scratched.png --mask scratches.png --out mended.png");
    expect(filled).toBe(picture(48, 48, isScratch).data.filter(Boolean).length);
    expect(errorOf(grey("mended.png"), disc, isScratch)).toBeLessThan(15);
    expect(errorOf(grey("mended.png"), disc, (i, j) => !isScratch(i, j))).toBe(0);
    writeRgba("sheet.png", (i, j) => [0, 0, 0, 255 * isScratch(i, j)]);
    await run("inpaint scratched.png --mask sheet.png --out same.png");
    expect(grey("same.png")).toEqual(grey("mended.png"));
  });

  it("fills transparent pixels and their darkened rims, and makes them opaque", async () => {
    writeRgba("erased.png", (i, j) =>
      isScratch(i, j) ? [0, 0, 0, j === 30 ? 90 : 0] : [disc(i, j), 30, 200, 255],
    );
    await run("inpaint erased.png --out filled.png");
    const { channels, alpha } = readImage(at("filled.png"));
    expect(alpha).toBeUndefined();
    expect(errorOf(channels[0], disc, isScratch)).toBeLessThan(15);
    expect(errorOf(channels[2], () => 200)).toBe(0);
  });

  it("warns of a mask that looks inverted", async () => {
    writeFileSync(at("row.csv"), "1,1,1,4\n1,1,1,4\n");
    writeFileSync(at("most.csv"), "1,1,0,1\n1,1,1,0\n");
    const { stderr } = await run("inpaint row.csv --mask most.csv --out rest.csv");
    expect(stderr).toContain("If you meant the opposite, invert it");
  });

  it("fills a table's empty cells and rows", async () => {
    writeFileSync(at("gaps.csv"), "5,5,5,9,9,9\n5,,5,9,9,9\n,,,,,\n5,5,5,9,NA,9\n5,5,5,9,9,9\n");
    const { stderr } = await run("inpaint gaps.csv --out full.csv");
    expect(stderr).toContain("row 3 is empty and is filled");
    const lines = readFileSync(at("full.csv"), "utf8").trim().split("\n");
    expect(lines.map((line) => line.split(",").map((cell) => Math.round(Number(cell))))).toEqual(
      new Array(5).fill([5, 5, 5, 9, 9, 9]),
    );
  });
});

it.each([
  ["deblur blurred.png", /--blur: is needed, or --kernel/],
  ["deblur blurred.png --blur 30", /--blur: a deviation of 30 pixels is too wide/],
  ["deblur blurred.png --blur 1 --kernel small.csv", /cannot be used with/],
  ["inpaint scratched.png", /--mask: is needed/],
  ["inpaint scratched.png --mask small.csv", /small\.csv: is 3 × 4, but the image is 48 × 48/],
  ["inpaint scratched.png --mask blurred.png", /blurred\.png: marks every pixel/],
  ["inpaint scratched.png --mask scratches.png --out scratches.png", /also an input/],
])("%s exits with 2", async (line, message) => {
  writeMatrix(
    at("small.csv"),
    picture(3, 4, (i) => i % 2),
  );
  const { code, stdout, stderr } = await run(line);
  expect(stderr).toMatch(message);
  expect([code, stdout]).toEqual([2, ""]);
});
