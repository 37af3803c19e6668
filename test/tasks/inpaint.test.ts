import { describe, expect, it } from "vitest";
import { InputError, inpaint, Random } from "../../lib/src/index.js";
import { errorOf, photograph, picture, type Scene } from "./scenes.js";

const scratch: Scene = (i, j) => Number(Math.abs(i - 0.6 * j - 4) < 1.5);
const without =
  (scene: Scene, holes: Scene, value = Number.NaN): Scene =>
  (i, j) =>
    holes(i, j) ? value : scene(i, j);

const random = new Random(3);
const lost = picture(64, 64, () => Number(random.uniform() < 0.6));
const isLost: Scene = (i, j) => lost.get(i, j);
const sparse = picture(64, 64, without(photograph, isLost));

describe("inpaint", () => {
  it("mends a scratch, and keeps every known pixel exactly", () => {
    const [scratched, mask] = [picture(45, 61, without(photograph, scratch, 255)), picture(45, 61, scratch)];
    const before = scratched.clone();
    const { image, ...result } = inpaint(scratched, mask);
    expect(result).toMatchObject({ status: "converged", softness: 0.6, sigma: 0, notes: [] });
    expect(result.filled).toBe(mask.data.filter(Boolean).length);
    expect(errorOf(image, photograph, scratch)).toBeLessThan(5);
    expect(errorOf(image, photograph, (i, j) => !scratch(i, j))).toBe(0);
    expect(scratched).toEqual(before);
    expect(inpaint(picture(45, 61, without(photograph, scratch))).image).toEqual(image);
  });

  it("carries a drawing's edge straight through a hole", () => {
    const step: Scene = (_, j) => (j < 17 ? 20 : 220);
    const hole: Scene = (i, j) => Number(i >= 12 && i < 18 && j >= 8 && j < 26);
    const { image, softness } = inpaint(picture(30, 35, without(step, hole)));
    expect(softness).toBe(0);
    expect(errorOf(image, step, hole)).toBeLessThan(10);
  });

  it("fills a wide hole among scratches to the level around it", () => {
    const grass = picture(160, 160, () => 60, 25);
    const scene: Scene = (i, j) => (i < 52 ? 240 : grass.get(i, j));
    const disc: Scene = (i, j) => Number(Math.hypot(i - 24, j - 60) < 20);
    const holes: Scene = (i, j) => disc(i, j) || Number(i % 30 === 2 || j % 30 === 2);
    const { image } = inpaint(picture(120, 120, without(scene, holes)), null, { softness: 0.6 });
    expect(errorOf(image, scene, disc)).toBeLessThan(0.2);
  });

  it("fills holes far apart in small windows, with progress that only rises", () => {
    const specks: Scene = (i, j) => Number(i % 100 > 96 && j % 150 > 146);
    const slope: Scene = (i, j) => i + 0.5 * j;
    const seen: { done: number; pixels: number }[] = [];
    const { image, filled } = inpaint(picture(250, 500, without(slope, specks)), null, {
      onIteration: ({ done, x }) => seen.push({ done, pixels: x.length }),
    });
    expect(filled).toBe(6 * 9);
    expect(errorOf(image, slope, specks)).toBeLessThan(0.5);
    expect(Math.max(...seen.map(({ pixels }) => pixels))).toBeLessThan(2000);
    const done = seen.map((each) => each.done);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect(done.at(-1)).toBeCloseTo(0.9, 0.7);
  });

  it.each([
    ["the same holes", scratch],
    ["holes of their own", (i, j) => scratch(j, i)],
  ])("fills colours with %s", (_, second) => {
    const scenes: Scene[] = [photograph, (i, j) => 255 - photograph(j, i), () => 7];
    const holes = [scratch, second, scratch];
    const result = inpaint({ channels: scenes.map((scene, c) => picture(40, 40, without(scene, holes[c]))) });
    expect(result.image.get(3, 4, 1)).toBe(result.channels[1].get(3, 4));
    for (const [c, scene] of scenes.entries())
      expect(errorOf(result.channels[c], scene, holes[c])).toBeLessThan(c < 2 ? 9 : 1e-12);
  });

  it("smooths the known pixels too, if given their noise", () => {
    const noisy = picture(45, 61, without(photograph, scratch), 10);
    expect(errorOf(inpaint(noisy, null, { sigma: 10 }).image, photograph)).toBeLessThan(5);
  });

  it("rebuilds a picture from 40% of its pixels, and asks whether the mask is inverted", () => {
    const { image, notes } = inpaint(sparse, lost);
    expect(errorOf(image, photograph, isLost)).toBeLessThan(7);
    expect(notes).toEqual([expect.stringContaining("invert it")]);
  });

  it.each([
    ["stopped", { onIteration: () => false }],
    ["max-iterations", { maxIterations: 1 }],
    ["time-limit", { timeLimit: 1e-9 }],
  ])("is no worse than the nearest known pixels when it ends as %s", (ending, options) => {
    const { image, status, notes } = inpaint(sparse, null, options);
    expect(status).toBe(ending);
    expect(notes).toEqual([expect.stringContaining("nearest known pixels")]);
    expect(errorOf(image, photograph, isLost)).toBeLessThan(20);
  });

  it("says so if nothing is missing", () => {
    const result = inpaint([[1, 2]]);
    expect(result.image.to2DArray()).toEqual([[1, 2]]);
    expect(result).toMatchObject({ filled: 0, notes: [expect.stringContaining("No pixel is missing")] });
  });

  it.each<[RegExp, ...Parameters<typeof inpaint>]>([
    [/^mask: is 2 × 1, but the image is 1 × 2/, [[1, 2]], [[0], [1]]],
    [/^mask: marks every pixel/, [[1, 2]], [[true, true]]],
    [/^image: has no known pixel/, [[Number.NaN, 2]], [[0, 1]]],
    [/^image: the entry at row 0, column 1 is Infinity/, [[1, Infinity]]],
    [/^image: .*empty/, []],
    [/^softness: must be from 0 to 1/, [[1, 2]], null, { softness: 2 }],
    [/^sigma: /, [[1, 2]], null, { sigma: Number.NaN }],
  ])("refuses with %s", (message, ...given) => {
    expect(() => inpaint(...given)).toThrow(InputError);
    expect(() => inpaint(...given)).toThrow(message);
  });
});
