import { type LinearOperator, type Random, recover } from "quasinorm";
import { report, timed } from "./report.js";

interface Setting {
  nonzeros: number;
  noise: number;
  lambda: number;
  random: Random;
}

const length = (x: Float64Array): number => Math.sqrt(x.reduce((total, entry) => total + entry * entry, 0));

/** Measures a Gaussian sparse signal through A, and times both forms of `recover` on it. */
export function reportRecovery(
  name: string,
  A: LinearOperator,
  { nonzeros, noise, lambda, random }: Setting,
): void {
  const signal = new Float64Array(A.columns);
  for (const j of random.sample(A.columns, nonzeros)) signal[j] = random.normal();
  const errors = random.normals(A.rows, noise);
  const b = new Float64Array(A.rows);
  A.apply(signal, b);
  for (let i = 0; i < b.length; i++) b[i] += errors[i];

  for (const [form, options] of Object.entries({
    lambda: { lambda },
    epsilon: { epsilon: length(errors) },
  })) {
    const { value: fit, seconds } = timed(() => recover(A, b, options));
    report(`recover with ${form}, ${name}`, seconds, {
      status: fit.status,
      iterations: fit.iterations,
      nonzeros: fit.support.length,
      error: length(fit.x.map((entry, j) => entry - signal[j])) / length(signal),
    });
  }
}
