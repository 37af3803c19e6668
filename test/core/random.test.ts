import { expect, it } from "vitest";
import { InputError } from "../../lib/src/core/errors.js";
import { Random } from "../../lib/src/core/random.js";

const COUNT = 40_000;

/** Within five standard errors. */
function expectMean(draw: (index: number) => number, mean: number, variance: number): void {
  let total = 0;
  for (let i = 0; i < COUNT; i++) total += draw(i);
  expect(Math.abs(total / COUNT - mean)).toBeLessThan(5 * Math.sqrt(variance / COUNT));
}

it("repeats for one seed, and differs between seeds", () => {
  expect(new Random(7).normals(9)).toEqual(new Random(7).normals(9));
  expect(new Set([0, 1, -1, 2 ** 32, 2 ** 32 + 1].map((seed) => new Random(seed).uniform())).size).toBe(5);
  expectMean((seed) => new Random(seed).normal() * new Random(seed + 1).normal(), 0, 1);
});

it("draws with the right moments", () => {
  const random = new Random(1);
  expectMean(() => random.uniform(2, 8), 5, 3);
  expectMean(() => random.integer(1, 6), 3.5, 35 / 12);
  expectMean(() => random.sign(), 0, 1);
  expectMean(() => random.normal(), 0, 1);
  expectMean(() => random.normal() * random.normal(), 0, 1);
  expectMean(() => random.normal() ** 4, 3, 96);
  expectMean(() => random.normals(1, 2)[0] ** 2, 4, 32);
});

it("samples evenly and without repeats", () => {
  const random = new Random(1);
  expect([...random.permutation(50).sort()]).toEqual(Array.from({ length: 50 }, (_, i) => i));
  expect(new Set(random.sample(1e9, 100)).size).toBe(100);
  for (const order of ["0,1,2", "1,2,0", "2,1,0"])
    expectMean(() => Number(random.permutation(3).join() === order), 1 / 6, 5 / 36);
});

it("refuses a fractional seed and too large a sample", () => {
  expect(() => new Random(0.5)).toThrow(InputError);
  expect(() => new Random().sample(3, 4)).toThrow(InputError);
});
