import { expect, it } from "vitest";
import {
  agrees,
  compare,
  estimate,
  lowest,
  reaches,
  resultsWhere,
  trend,
  underReadings,
} from "../../notebooks/kit/src/index.js";

// Student's sleep data, whose paired t is 4.0621 and whose unpaired t is 1.8608.
const first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
const second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
const shifted = (by) => first.map((value, i) => value + by + (i % 2 ? 0.1 : -0.1));

it("compares by Student's t, paired unless told", () => {
  const [paired, unpaired] = [compare(first, second), compare(first, second, { paired: false })];
  expect(paired.difference / paired.error).toBeCloseTo(-4.0621, 4);
  expect(unpaired.difference / unpaired.error).toBeCloseTo(-1.8608, 4);
  expect(paired).toMatchObject({ lower: true, higher: false, muchLower: true, alike: true });
  expect(unpaired).toMatchObject({ lower: false, muchLower: false });
  expect(compare(shifted(20), shifted(15))).toMatchObject({ higher: true, alike: false });
  expect(compare(shifted(15), shifted(20))).toMatchObject({ lower: true, muchLower: false });
});

it("calls a curve falling only if no step rises beyond chance", () => {
  expect(trend([shifted(3), first.map((value) => value + 3.01), shifted(1)])).toBe("falls");
  expect(trend([shifted(3), shifted(4), shifted(1)])).toBe("neither");
  expect(trend([shifted(1), shifted(2)])).toBe("rises");
  expect(trend([first, first])).toBe("neither");
});

it("allows a paper's number its own sampling error and its rounding", () => {
  expect(agrees(first, { value: 4 })).toBe(true);
  expect(agrees(first, { value: 4, trials: 10 })).toBe(false);
  expect(agrees([5.577], { value: 5.6, rounding: 0.05 })).toBe(true);
  expect(agrees([5.577], { value: 5.6 })).toBe(false);
  expect([1.8, 1.9].map((level) => reaches(first, level))).toEqual([true, false]);
});

it("states a reading only where it matters, and never swaps the chosen one for a luckier", () => {
  expect(underReadings({ a: true, b: true }, "a")).toEqual({ holds: true });
  expect(underReadings({ a: true, b: false }, "a")).toEqual({ holds: true, reading: "a" });
  expect(underReadings({ a: false, b: false }, "a")).toEqual({ holds: false, reading: "a; b" });
  expect(underReadings({ a: false, b: true }, "a")).toEqual({
    holds: false,
    reading: expect.stringMatching(/b \(it holds there/),
  });
});

it("selects results by their parameters", () => {
  const rows = [1, 2, 1].map((n, seed) => ({ parameters: { n }, seed, result: seed }));
  expect(resultsWhere(rows, { n: 1 })).toEqual([0, 2]);
  expect(lowest(rows, (row) => row.parameters.n)).toBe(rows[0]);
});

it.each([
  [() => estimate([]), /empty/],
  [() => estimate([1, NaN]), /value 1 is NaN/],
  [() => compare([1], [1, 2]), /cannot be paired/],
  [() => trend([first]), /two points/],
  [() => underReadings({ a: true }, "b"), /"b" is not one of/],
  [() => underReadings({ a: 1 }, "a"), /true or false/],
  [() => resultsWhere([], { n: 3 }), /no row has {"n":3}/],
  [() => lowest([1], () => NaN), /NaN/],
])("names the cause of bad input, %#", (call, message) => {
  expect(call).toThrow(message);
});
