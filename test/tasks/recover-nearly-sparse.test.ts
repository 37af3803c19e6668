import { describe, expect, test } from "vitest";
import { gaussianInstance } from "../../lib/src/experiments/sparse-instances.js";
import { DenseMatrix, Random, recover, transforms } from "../../lib/src/index.js";

const norm = (v) => Math.sqrt(v.reduce((sum, entry) => sum + entry * entry, 0));
const distance = (u, v) => norm(u.map((entry, j) => entry - v[j]));
const rootSum = (x) => x.reduce((sum, entry) => sum + Math.sqrt(Math.abs(entry)), 0);

function image(A, x) {
  const b = new Float64Array(A.rows);
  A.apply(x, b);
  return b;
}

function spikes(random, columns, count, tail = 0) {
  const x = tail ? random.normals(columns, tail) : new Float64Array(columns);
  for (const j of random.sample(columns, count)) x[j] = random.normal();
  return x;
}

/** The kth largest entry has size 1/k. */
const powerLaw = (random, columns) => random.normals(columns).map((entry, k) => Math.sign(entry) / (k + 1));

function expectFeasibleAndNoWorse(fit, l1, A, b, epsilon) {
  expect(distance(image(A, fit.x), b)).toBeLessThanOrEqual(epsilon * (1 + 1e-6) || 1e-9 * norm(b));
  expect(rootSum(fit.x)).toBeLessThanOrEqual(rootSum(l1.x) * (1 + 1e-9));
}

describe("a dense matrix", () => {
  const signals = { "a power law": powerLaw, "a dense tail": (random, n) => spikes(random, n, 35, 1e-3) };

  test.each(Object.keys(signals))("fits %s exactly within five times ℓ1's iterations", (name) => {
    const random = new Random(1);
    const A = new DenseMatrix(250, 1000, random.normals(250 * 1000));
    const b = image(A, signals[name](random, 1000));
    const [l1, fit] = [recover(A, b, { p: 1 }), recover(A, b)];
    expect(fit.status).toBe("converged");
    expect(fit.iterations).toBeLessThan(5 * l1.iterations);
    expectFeasibleAndNoWorse(fit, l1, A, b, 0);
    expect(fit.objective).toBeLessThan(0.98 * rootSum(l1.x));
  });

  test.each([0, 1e-3])("is feasible wherever it is cut short after ℓ1, at ε = %d‖b‖", (share) => {
    const random = new Random(2);
    const A = new DenseMatrix(30, 80, random.normals(30 * 80));
    const b = image(A, powerLaw(random, 80));
    const epsilon = share * norm(b);
    const [l1, whole] = [recover(A, b, { epsilon, p: 1 }), recover(A, b, { epsilon })];
    for (let maxIterations = l1.iterations + 1; maxIterations < whole.iterations; maxIterations += 2) {
      const fit = recover(A, b, { epsilon, maxIterations });
      expect(fit.status).toBe("max-iterations");
      expectFeasibleAndNoWorse(fit, l1, A, b, epsilon);
    }
  });

  test("finds 50 nonzeros from 100 measurements more often than not", () => {
    let found = 0;
    for (let seed = 0; seed < 40; seed++) {
      const shape = { rows: 100, columns: 256, nonzeros: 50, sigma: 0 };
      const { A, b, signal } = gaussianInstance(shape, new Random(seed));
      if (distance(recover(A, b).x, signal) < 1e-6) found++;
    }
    expect(found).toBeGreaterThan(20);
  });
});

describe("an operator that is too large to read whole", () => {
  const [rows, columns] = [2100, 8192];

  /** Both fits, and the ratio of the products that they took. */
  function fitBoth(makeSignal, share = 0) {
    const random = new Random(3);
    const A = transforms.partialDct(columns, random.sample(columns, rows));
    const signal = makeSignal(random);
    const b = image(A, signal);
    const epsilon = share * norm(b);
    let products = 0;
    const counted = (method) => (v, out) => {
      products++;
      A[method](v, out);
    };
    const operator = { rows, columns, apply: counted("apply"), applyTransposed: counted("applyTransposed") };
    const l1 = recover(operator, b, { epsilon, p: 1 });
    const l1Products = products;
    const fit = recover(operator, b, { epsilon });
    expectFeasibleAndNoWorse(fit, l1, A, b, epsilon);
    return { l1, fit, signal, ratio: products / l1Products - 1 };
  }

  test("fits a dense tail exactly within three times ℓ1's products, and does not call that a solution", () => {
    const { l1, fit, signal, ratio } = fitBoth((random) => spikes(random, columns, 300, 1e-3));
    expect(ratio).toBeLessThan(3);
    expect(distance(fit.x, signal)).toBeLessThan(0.9 * distance(l1.x, signal));
    expect(fit.status).toBe("stopped");
    expect(fit.reason).toMatch(/nonzeros on 2100 rows/);
  });

  test("fits a power law within ε in five times ℓ1's products", () => {
    const { fit, ratio } = fitBoth((random) => powerLaw(random, columns), 0.05);
    expect(ratio).toBeLessThan(5);
    expect(fit.status).toBe("converged");
  });

  test("finds a sparse signal that ℓ1 misses by far", () => {
    const { l1, fit, signal } = fitBoth((random) => spikes(random, columns, 800));
    expect(distance(l1.x, signal)).toBeGreaterThan(0.1 * norm(signal));
    expect(distance(fit.x, signal)).toBeLessThan(1e-8 * norm(signal));
    expect(fit.status).toBe("converged");
  });
});
