import { afterEach, expect, it } from "vitest";
import { sheppLogan } from "../../lib/src/experiments/bayram/phantom.js";
import { InfeasibleError, Random, sets, transforms } from "../../lib/src/index.js";
import { distance, dot, times, transposedTimes } from "../../lib/src/linalg/index.js";
import { useKernels } from "../../lib/src/linalg/kernels/heap.js";

afterEach(() => useKernels("simd"));

it.each(["simd", "plain"])(
  "sums columns at angle 0 and rows at a right angle, with an exact adjoint (%s)",
  (mode) => {
    useKernels(mode);
    const sums = times(transforms.radon(2, 3, [0, Math.PI / 2]), Float64Array.of(1, 2, 3, 40, 50, 60));
    expect([...sums].filter(Boolean)).toEqual([41, 52, 63, 150, 6]);
    const random = new Random(1);
    const R = transforms.radon(13, 8, 7);
    const [x, y] = [random.normals(R.columns), random.normals(R.rows)];
    expect(dot(times(R, x), y)).toBeCloseTo(dot(x, transposedTimes(R, y)), 10);
  },
);

it("gives a disc its chord lengths at every angle", () => {
  const R = transforms.radon(201, 201, [0.3, 1, 2.5]);
  const disc = Float64Array.from(
    { length: R.columns },
    (_, i) => +(Math.hypot((i % 201) - 100, Math.floor(i / 201) - 100) <= 80),
  );
  for (const [i, sum] of times(R, disc).entries()) {
    const offset = (i % R.bins) - (R.bins - 1) / 2;
    if (Math.abs(offset) < 70)
      expect(Math.abs(sum / (2 * Math.sqrt(80 ** 2 - offset ** 2)) - 1)).toBeLessThan(0.06);
  }
});

it("projects on each angle's data as a dense affine set does", () => {
  const random = new Random(2);
  const R = transforms.radon(6, 7, 4);
  const data = times(R, random.normals(42));
  const unit = (i) => new Float64Array(R.rows).fill(1, i, i + 1);
  for (const [k, set] of sets.radonData(R, data).entries()) {
    const rows = Array.from({ length: R.bins }, (_, bin) => [...transposedTimes(R, unit(k * R.bins + bin))]);
    const [point, expected] = [random.normals(42), new Float64Array(42)];
    sets.affine(rows, data.slice(k * R.bins, (k + 1) * R.bins)).project(point, expected);
    set.project(point, point);
    expect(distance(point, expected)).toBeLessThan(1e-10);
  }
  expect(() => sets.radonData(R, data.fill(1))).toThrow(InfeasibleError);
});

it("draws the phantom with the mean of its ellipses' areas", () => {
  const { data } = sheppLogan(256);
  expect(data.reduce((sum, value) => sum + value) / data.length).toBeCloseTo(0.1238, 3);
  expect([...new Set(data)].sort()).toEqual([0, 0.1, 0.2, 0.3, 0.4, 1]);
});
