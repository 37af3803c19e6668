// A researcher's own experiment: a module that exports plain functions of (parameters, seed).
import { losses, minimizeLoss, Random } from "quasinorm";
import { gaussianInstance } from "quasinorm/experiments";
import { distance, norm } from "quasinorm/linalg";

export function huber(A, b, kappa) {
  const fit = new Float64Array(A.rows);
  const clip = (r) => Math.max(-kappa, Math.min(kappa, r));
  const residual = (x) => {
    A.apply(x, fit);
    return fit.map((value, i) => value - b[i]);
  };
  return {
    dimension: A.columns,
    value: (x) => residual(x).reduce((sum, r) => sum + clip(r) * (r - clip(r) / 2), 0),
    gradient: (x, out) => A.applyTransposed(residual(x).map(clip), out),
  };
}

export function outlierTrial({ loss: name, outliers, lambdas }, seed) {
  const random = new Random(seed);
  const { A, b, signal } = gaussianInstance({ rows: 50, columns: 80, nonzeros: 4, sigma: 0.02 }, random);
  for (const i of random.sample(50, outliers)) b[i] += 10 * random.sign();
  const loss = name === "Huber" ? huber(A, b, 0.1) : losses.leastSquares(A, b);
  return Math.min(
    ...lambdas.map((lambda) => distance(minimizeLoss(loss, { lambda }).x, signal) / norm(signal)),
  );
}
