import { afterEach, expect, it, vi } from "vitest";
import { Budget, drive, type Iterates, run } from "../../lib/src/core/driver.js";
import { InputError, NumericalError } from "../../lib/src/core/errors.js";

function* halving(): Iterates {
  for (let residual = 0.5; ; residual /= 2) yield { x: Float64Array.of(residual), residual };
}

function* listed(residuals: number[]): Iterates {
  for (const residual of residuals) yield { x: new Float64Array(1), residual };
}

afterEach(() => vi.restoreAllMocks());

it("stops at the tolerance, even on the last iteration allowed", () => {
  expect(run(halving())).toMatchObject({ status: "converged", iterations: 20 });
  expect(run(halving(), { tolerance: 0.125, maxIterations: 3 })).toMatchObject({
    status: "converged",
    iterations: 3,
  });
  expect(run(halving(), { maxIterations: 3 })).toMatchObject({
    status: "max-iterations",
    last: { residual: 0.125 },
  });
});

it("takes an algorithm's return for convergence", () => {
  expect(run(listed([3, 2]))).toMatchObject({ status: "converged", iterations: 2 });
});

it("stops when the callback returns false", () => {
  expect(run(halving(), { onIteration: ({ iteration }) => (iteration === 4 ? false : 0) })).toMatchObject({
    status: "stopped",
    iterations: 4,
  });
});

it("stops at the time limit, after at least one step", () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now);
  expect(run(halving(), { timeLimit: 2, onIteration: () => (now += 500) })).toMatchObject({
    status: "time-limit",
    iterations: 4,
  });
  expect(run(halving(), { timeLimit: 0 })).toMatchObject({ status: "time-limit", iterations: 1 });
});

it("shares one budget between stages", () => {
  const budget = new Budget({ maxIterations: 5 });
  expect(drive(halving(), 0, budget, 3).iterations).toBe(3);
  expect(budget.remains()).toBe(true);
  expect(drive(halving(), 0, budget, 3).iterations).toBe(2);
  expect(budget.remains()).toBe(false);
});

it("refuses NaN, an empty algorithm and bad options", () => {
  expect(() => run(listed([1, Number.NaN]))).toThrow(NumericalError);
  expect(() => run(listed([]))).toThrow(InputError);
  for (const [name, value] of Object.entries({
    tolerance: 0,
    maxIterations: 1.5,
    timeLimit: -1,
    onIteration: 3,
  })) {
    expect(() => run(halving(), { [name]: value })).toThrow(new RegExp(`^${name}: `));
  }
});
