import { gamma } from "mathjs";
import ndarray from "ndarray";
import { describe, expect, it } from "vitest";
import {
  fitPrior,
  magnitudeDensity,
  noisyPhoto,
  psnr,
} from "../../lib/src/experiments/das-gupta/denoising.js";
import { DenseMatrix, denoise, Random, transforms } from "../../lib/src/index.js";
import { times } from "../../lib/src/linalg/operator.js";
import { distance } from "../../lib/src/linalg/vector.js";
import { bandRows } from "../../lib/src/transforms/wavelet.js";

/** A bright disc on a ramp. */
function scene(rows: number, columns: number): DenseMatrix {
  return DenseMatrix.from(rows, columns, (i, j) => {
    const [y, x] = [(i + 0.5) / rows, (j + 0.5) / columns];
    return 40 + 60 * x + (Math.hypot(x - 0.45, y - 0.55) < 0.3 ? 120 : 0);
  });
}

describe("denoise", () => {
  it.each([0.3, 0.5, 0.8, 1])(
    "minimises equation 17 in every band, against a grid search, at p = %d",
    (p) => {
      const [sigma, correction] = [10, 3];
      const noisy = noisyPhoto(scene(16, 16), sigma, 1);
      const basis = { vanishingMoments: 3, levels: 2 };
      const W = transforms.wavelet2d(16, 16, basis);
      const { image } = denoise(noisy, { p, sigma, correction, shifts: 1, ...basis });
      for (const band of W.bands) {
        const [v, x] = [noisy, image].map(({ data }) =>
          bandRows(times(W, data), 16, band).flatMap((row) => [...row]),
        );
        const variance = v.reduce((sum, value) => sum + value ** 2, 0) / v.length - sigma ** 2;
        const alpha =
          1.15 ** correction * Math.sqrt((Math.max(variance, 1e-30) * gamma(1 / p)) / gamma(3 / p));
        const theta = band.kind === "approximation" ? 0 : sigma ** 2 / alpha ** p;
        for (const [k, value] of v.entries()) {
          const cost = (t: number) => theta * Math.abs(t) ** p + (t - value) ** 2 / 2;
          const grid = Array.from({ length: 501 }, (_, step) => (value * step) / 500);
          const best = grid.reduce((a, b) => (cost(b) < cost(a) ? b : a));
          expect(Math.abs(x[k] - best)).toBeLessThan(Math.abs(value) / 500);
        }
      }
    },
  );

  it.each([
    [96, 96],
    [97, 65],
    [1, 3001],
    [1500, 3],
  ])("finds σ and gains 4 dB untuned at %d × %d", (rows, columns) => {
    const truth = scene(rows, columns);
    for (const noise of [5, 20, 60]) {
      const noisy = noisyPhoto(truth, noise, 2);
      const { image, sigma } = denoise(noisy);
      expect(Math.abs(sigma / noise - 1)).toBeLessThan(0.15);
      expect(psnr(image, truth) - psnr(noisy, truth)).toBeGreaterThan(4);
    }
  });

  it("keeps every small size, returns the image under faint noise, and changes no input", () => {
    for (let size = 0; size < 81; size++) {
      const [rows, columns] = [1 + (size % 9), 1 + Math.floor(size / 9)];
      const noisy = noisyPhoto(scene(rows, columns), 10, size);
      const before = noisy.data.slice();
      const { image } = denoise(noisy);
      expect([image.rows, image.columns, image.data.every(Number.isFinite)]).toEqual([rows, columns, true]);
      expect(distance(denoise(noisy, { sigma: 1e-9 }).image.data, before)).toBeLessThan(1e-7);
      expect(denoise(noisy, { sigma: 0 }).image.data).toEqual(before);
      expect(noisy.data).toEqual(before);
    }
  });

  it.each([
    [1e-300, 0],
    [1 / 255, 0],
    [1e300, 0],
    [-1, 1e6],
  ])("commutes with x ↦ %d·x + %d", (factor, offset) => {
    const noisy = noisyPhoto(scene(33, 40), 15, 3);
    const moved = denoise(
      new DenseMatrix(
        33,
        40,
        noisy.data.map((value) => factor * value + offset),
      ),
    );
    expect(
      distance(
        moved.image.data.map((value) => (value - offset) / factor),
        denoise(noisy).image.data,
      ),
    ).toBeLessThan(1e-6);
  });

  it("takes colour in every form, leaves alpha alone, and beats denoising each channel", () => {
    const truth = scene(48, 40);
    const channels = [4, 5, 6].map((seed) => noisyPhoto(truth, 20, seed));
    const pixels = truth
      .to2DArray()
      .map((row, i) => row.map((_, j) => [...channels.map((c) => c.get(i, j)), 255]));
    const result = denoise(pixels);
    expect(result.image.to3DArray()[7][5]).toEqual([
      ...denoise({ channels }).channels.map((c) => c.get(7, 5)),
      255,
    ]);
    expect(denoise(ndarray(pixels.flat(2), [48, 40, 4])).channels).toEqual(result.channels);
    expect(denoise(ndarray(channels[0].data, [48, 40])).image).toEqual(
      denoise(channels[0].to2DArray()).image,
    );
    expect(psnr(result.channels[0], truth)).toBeGreaterThan(psnr(denoise(channels[0]).image, truth) + 1);
  });

  it("denoises grey stored as three equal channels as it does grey", () => {
    const grey = noisyPhoto(scene(32, 32), 20, 7);
    const colour = denoise({ channels: [grey, grey, grey] });
    expect(colour.sigma).toBeCloseTo(denoise(grey).sigma, 9);
    expect(distance(colour.channels[2].data, denoise(grey).image.data)).toBeLessThan(1e-8);
  });

  it("names what is wrong with its input", () => {
    expect(() => denoise([])).toThrow(/image.*empty/);
    expect(() => denoise([[1, Number.NaN]])).toThrow(/row 0, column 1/);
    expect(() => denoise([[[1, 2], [3]]])).toThrow(/pixel at row 0, column 1 has 1/);
    expect(() => denoise([[[1, Number.NaN]]])).toThrow(/channels\[1\]/);
    expect(() => denoise([[[]]])).toThrow(/no channels/);
    expect(() => denoise({ channels: [[[1]], [[1, 2]]] })).toThrow(/channel 1 is 1 × 2/);
    expect(() => denoise(ndarray([1], [1, 1, 1, 1]))).toThrow(/4 dimensions/);
    for (const options of [
      { p: 0 },
      { sigma: -1 },
      { shifts: 0 },
      { levels: -1 },
      { correction: Number.NaN },
    ]) {
      expect(() => denoise([[1]], options)).toThrow(Object.keys(options)[0]);
    }
  });
});

it("fits a normal sample with the normal density", () => {
  const values = new Random(8).normals(50000);
  const halfNormal = Math.sqrt(2 / Math.PI) * Math.exp(-0.5);
  expect(magnitudeDensity(values, [0.8, 1.2])[0]).toBeCloseTo(halfNormal, 1);
  for (const by of ["variance", "likelihood"] as const) {
    const { density, logLikelihood } = fitPrior(values, 2, by, [1]);
    expect(density[0]).toBeCloseTo(halfNormal, 2);
    expect(logLikelihood).toBeCloseTo(-0.5 * Math.log(2 * Math.PI * Math.E), 1);
  }
});
