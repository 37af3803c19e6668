import { describe, expect, it } from "vitest";
import { DenseMatrix, deblur, InputError } from "../../lib/src/index.js";
import { drawing, errorOf, gaussian, picture, type Scene, seenThrough } from "./scenes.js";

const soft = seenThrough(drawing, gaussian(1.5));
const blurred = picture(61, 75, soft, 1);

describe("deblur", () => {
  it("halves the error of a Gaussian blur, at the edges too, and finds the noise", () => {
    const before = blurred.clone();
    const { image, sigma, blur, status, notes } = deblur(blurred, 1.5);
    expect({ blur, status, notes }).toEqual({ blur: 1.5, status: "converged", notes: [] });
    expect(sigma).toBeCloseTo(1, 0.6);
    expect(errorOf(image, drawing)).toBeLessThan(0.5 * errorOf(blurred, drawing));
    const atEdge = (i, j) => Math.min(i, j, 60 - i, 74 - j) < 3;
    expect(errorOf(image, drawing, atEdge)).toBeLessThan(0.7 * errorOf(blurred, drawing, atEdge));
    expect(blurred).toEqual(before);
  });

  it.each([
    [
      "a bent streak",
      [
        [5, 3, 0, 0, 0],
        [0, 0, 2, 0, 0],
        [0, 0, 1, 1, 3],
      ],
    ],
    ["a streak of even length", [[6, 4, 2, 1, 1, 1]]],
  ])("undoes %s as a convolution about its middle", (_, kernel) => {
    const shaken = picture(50, 64, seenThrough(drawing, kernel), 1);
    const result = deblur(shaken, kernel);
    expect(errorOf(result.image, drawing)).toBeLessThan(0.35 * errorOf(shaken, drawing));
    expect(result.notes).toEqual([expect.stringContaining("divided by its sum, 15")]);
    expect(result).not.toHaveProperty("blur");
  });

  it("restores each colour, and leaves a constant channel alone", () => {
    const scenes: Scene[] = [drawing, (i, j) => drawing(j, i), (i, j) => 255 - drawing(i, j)];
    const channels = scenes.map((scene, c) => picture(48, 56, seenThrough(scene, gaussian(1.5)), 1, c + 1));
    const opaque = picture(48, 56, () => 255);
    const result = deblur({ channels: [...channels, opaque] }, 1.5);
    expect(result.image.get(3, 4, 1)).toBe(result.channels[1].get(3, 4));
    for (const [c, scene] of scenes.entries())
      expect(errorOf(result.channels[c], scene)).toBeLessThan(0.65 * errorOf(channels[c], scene));
    expect(result.channels[3]).toEqual(opaque);
  });

  it.each([1e-150, 1e150])("gives the same image in units of %d", (unit) => {
    const scaled = picture(61, 75, (i, j) => unit * blurred.get(i, j));
    const { image } = deblur(scaled, 1.5, { sigma: unit });
    const plain = deblur(blurred, 1.5, { sigma: 1 }).image;
    expect(errorOf(plain, (i, j) => image.get(i, j) / unit)).toBeLessThan(0.01);
  });

  it("sharpens a signal of one row", () => {
    const steps: Scene = (_, j) => drawing(20, j);
    const signal = picture(1, 200, seenThrough(steps, gaussian(1.5)), 0.5);
    expect(errorOf(deblur(signal, 1.5).image, steps)).toBeLessThan(0.5 * errorOf(signal, steps));
  });

  it("undoes only the blur that the image bears out, unless sigma is given", () => {
    const { image, blur, notes } = deblur(blurred, 3);
    expect(blur).toBeCloseTo(1.5, 0.2);
    expect(notes).toEqual([expect.stringContaining("detail that this blur would have removed")]);
    expect(errorOf(image, drawing)).toBeLessThan(0.8 * errorOf(blurred, drawing));
    expect(deblur(blurred, 3, { sigma: 1, maxIterations: 1 }).blur).toBe(3);
  });

  it("counts the steps between blocks of 8 × 8 as noise", () => {
    const offsets = picture(9, 10, () => 0, 2);
    const blocky = picture(
      64,
      72,
      (i, j) => i + 30 * Math.sin(j / 9) + offsets.get((i + 3) >> 3, (j + 5) >> 3),
    );
    const { sigma, notes } = deblur(blocky, 2, { maxIterations: 1 });
    expect(notes).toContainEqual(expect.stringContaining("JPEG"));
    expect(sigma).toBeGreaterThan(1);
  });

  it("returns a constant image as it is", () => {
    const flat = picture(5, 7, () => 9);
    expect(deblur(flat, 1)).toMatchObject({ image: flat, sigma: 0, status: "converged" });
  });

  it.each<[RegExp, ...Parameters<typeof deblur>]>([
    [/^kernel: must be .* above 0/, blurred, 0],
    [/^kernel: a deviation of 40 pixels is too wide for an image of 61 × 75/, blurred, 40],
    [/^kernel: a kernel of 1 × 151 is too wide/, blurred, [new Array(151).fill(1)]],
    [/^kernel: sums to 0/, blurred, [[1, -1]]],
    [/^kernel: .*NaN/, blurred, [[1, Number.NaN]]],
    [/^image: .*NaN/, [[1, Number.NaN, 3]], 1],
    [/^image: .*empty/, new DenseMatrix(0, 0), 1],
    [/^sigma: /, blurred, 1, { sigma: -1 }],
    [/^p: /, blurred, 1, { p: 2 }],
    [/lambda/, blurred, 1, { lambda: 1 } as object],
  ])("refuses with %s", (message, ...given) => {
    expect(() => deblur(...given)).toThrow(InputError);
    expect(() => deblur(...given)).toThrow(message);
  });
});

describe("deblur, on an image of two tiles", () => {
  const wide = picture(30, 700, soft, 1);

  it("leaves no seam, and reports progress that only rises", () => {
    const done: number[] = [];
    const { image, iterations } = deblur(wide, 1.5, { onIteration: (info) => done.push(info.done) });
    const atSeam = (_, j) => Math.abs(j - 350) < 8;
    expect(errorOf(image, drawing)).toBeLessThan(0.5 * errorOf(wide, drawing));
    expect(errorOf(image, drawing, atSeam)).toBeLessThan(0.5 * errorOf(wide, drawing, atSeam));
    expect(done).toHaveLength(iterations);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect(done[0]).toBeLessThan(0.05);
    expect(done.at(-1)).toBeCloseTo(0.9, 0.7);
  });

  it("stops when told, with the first tile sharper and the second as it was", () => {
    const { image, status, iterations, notes } = deblur(wide, 1.5, {
      onIteration: ({ iteration }) => iteration < 10,
    });
    expect({ status, iterations }).toEqual({ status: "stopped", iterations: 10 });
    expect(notes).toEqual([expect.stringContaining("ended early")]);
    const first = (_, j) => j < 340;
    expect(errorOf(image, drawing, first)).toBeLessThan(0.8 * errorOf(wide, drawing, first));
    expect(
      errorOf(
        image,
        (i, j) => wide.get(i, j),
        (_, j) => j > 360,
      ),
    ).toBeLessThan(1e-9);
  });

  it("says which limit ended it", () => {
    expect(deblur(wide, 1.5, { timeLimit: 1e-9 }).status).toBe("time-limit");
    expect(deblur(wide, 1.5, { maxIterations: 2 })).toMatchObject({
      status: "max-iterations",
      iterations: 4,
    });
  });
});
